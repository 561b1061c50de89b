// Turns a report into what SQL takes. The reader process loads this, so it imports nothing that is slow to load.
import { createHash } from 'node:crypto';
import { readTextMap } from '../../formats/report/fields.js';
import { FormatError } from '../../formats/format-error.js';
import { isJsonObject } from '../../formats/syntax/json/read.js';
import { readReport, type Report, type TestResult } from '../../formats/report/report.js';
import type { SuiteDefinition } from '../../formats/suite/definition.js';
import type { ProfileFile } from '../profiles/pack.js';
import type { Measurement } from '../runs/measurements.js';

// Small enough that sending one to the database holds up no request.
const BATCH_TESTS = 5000;
const BATCH_CHARACTERS = 2 ** 20;
const MAX_FIELDS_MIB = 8;

/** What a report is read against. */
export interface Target {
  definition: SuiteDefinition;
  metrics: { id: number; name: string }[];
  needsDigest: boolean;
}

/** Some of a report's tests. Lists are JSON, as bytes so that they stay off the heap, and they line up. */
export interface Batch {
  names: Buffer;
  /** Each test's lists by metric id. */
  metrics: Buffer;
  sampleCounts: Int32Array;
  /** The places of the tests that measured each set of metrics, by the set as an SQL array. */
  byMetrics: Map<string, number[]>;
}

export interface Head extends Omit<Report, 'tests'> {
  metricIds: number[];
  /** Empty unless it was asked for. */
  digest: string;
}

/** A report comes apart so that it can pass between processes a little at a time. */
export type Part = { head: Head } | { batch: Batch } | { profile: ProfileFile };

export function partsOf(document: unknown, target: Target, { consume = false } = {}): Iterable<Part> {
  const digest = target.needsDigest ? digestOfReport(document) : '';
  return partsOfReport(
    readReport(document, target.definition, new Date(), { consume }),
    target.metrics,
    digest,
  );
}

/** Sorts the report's tests in place. */
export function partsOfReport(
  { tests, ...rest }: Report,
  known: Target['metrics'],
  digest = '',
): Iterable<Part> {
  if (JSON.stringify([rest.machine, rest.parameters]).length > MAX_FIELDS_MIB * 2 ** 20) {
    throw new FormatError(`The report's 'machine' and 'run' are over the limit of ${MAX_FIELDS_MIB} MiB`);
  }
  const metrics = known.filter(({ name }) => tests.some((test) => test.metrics.has(name)));
  // New tests are made in this sequence, so two submissions that bring the same ones cannot deadlock.
  tests.sort((a, b) => (a.name < b.name ? -1 : 1));
  return split({ ...rest, digest, metricIds: metrics.map(({ id }) => id) }, tests, metrics);
}

function* split(head: Head, tests: TestResult[], metrics: Target['metrics']): Generator<Part> {
  yield { head };
  for (let start = 0; start < tests.length;) {
    const batch = batchOf(tests.slice(start, start + BATCH_TESTS), metrics);
    start += batch.sampleCounts.length;
    yield { batch };
  }
  for (const profile of profilesOf(tests)) yield { profile };
}

/** Takes as many of the tests as fit, and at least one. */
function batchOf(tests: TestResult[], metrics: Target['metrics']): Batch {
  const rows: string[] = [];
  const byMetrics = new Map<string, number[]>();
  let characters = 0;
  for (const test of tests) {
    const measured = metrics.filter(({ name }) => test.metrics.has(name));
    const key = `{${measured.map(({ id }) => id).join()}}`;
    const places = byMetrics.get(key) ?? [];
    byMetrics.set(key, places);
    places.push(rows.length);
    // Written as text, because objects with numbers for keys are slow to make and to print.
    const row = `{${measured.map(({ id, name }) => `"${id}":${JSON.stringify(test.metrics.get(name))}`).join()}}`;
    rows.push(row);
    characters += row.length + test.name.length;
    if (characters > BATCH_CHARACTERS) break;
  }
  const taken = tests.slice(0, rows.length);
  return {
    names: Buffer.from(JSON.stringify(taken.map(({ name }) => name))),
    metrics: Buffer.from(`[${rows.join()}]`),
    sampleCounts: Int32Array.from(taken, ({ sampleCount }) => sampleCount),
    byMetrics,
  };
}

/** Opens a report's batches again, one at a time. */
export function* testsOf(
  parts: readonly Part[],
): Generator<{ name: string; metrics: Measurement['metrics'] }> {
  for (const part of parts) {
    if (!('batch' in part)) continue;
    const lists = JSON.parse(part.batch.metrics.toString()) as Measurement['metrics'][];
    for (const [i, name] of (JSON.parse(part.batch.names.toString()) as string[]).entries())
      yield { name, metrics: lists[i] ?? {} };
  }
}

function profilesOf(tests: TestResult[]): Iterable<ProfileFile> {
  const byFile = new Map<Uint8Array, ProfileFile>();
  for (const [i, { name, profile: file }] of tests.entries()) {
    if (!file) continue;
    const profile = byFile.get(file) ?? { file, firstTest: name, testIndexes: [] };
    profile.testIndexes.push(i);
    byFile.set(file, profile);
  }
  return byFile.values();
}

function digestOfReport(document: unknown): string {
  if (!isJsonObject(document) || !Array.isArray(document.tests)) return '';
  // The orders 1.1 and 1.10 parse to the same number, so the run's values count as they were spelt.
  const run = isJsonObject(document.run) ? readTextMap(document.run) : null;
  const hash = createHash('sha256').update(JSON.stringify([{ ...document, tests: null }, run]));
  // In slices, to spare a second copy of the whole text.
  for (let start = 0; start < document.tests.length; start += 100)
    hash.update(JSON.stringify(document.tests.slice(start, start + 100)));
  return hash.digest('hex');
}
