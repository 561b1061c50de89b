import { type Commit, readCommit } from './commit.js';
import { readMachineName, readOrderPosition, readOrderValue, readTextMap } from './fields.js';
import { FormatError, quote } from '../format-error.js';
import { isJsonObject } from '../syntax/json/read.js';
import { unexpected } from '../messages.js';
import { readTests } from './tests.js';
import type { SuiteDefinition } from '../suite/definition.js';
import { parseTime } from '../syntax/time.js';
import { Warnings } from './warnings.js';

export interface Report {
  machine: { name: string; info: Record<string, string> };
  order: { fields: Record<string, string>; position: number | null; commit?: Commit };
  startTime: Date;
  endTime: Date;
  /** The run's keys other than its order fields, times and `order_position`. */
  parameters: Record<string, string>;
  /** One for each distinct name. */
  tests: TestResult[];
  warnings: string[];
}

export interface TestResult {
  name: string;
  /** At least 1. */
  sampleCount: number;
  /** Item i is sample i's value; null, or past the end, is not measured. No list is empty or ends in null. */
  metrics: Map<string, (number | string | null)[]>;
  /** Tests with equal profiles share one array. */
  profile: Uint8Array | null;
}

// The last two say nothing that we store, but LNT writes them.
const KNOWN_KEYS = ['format_version', 'schema', 'machine', 'run', 'tests', 'no_errors', 'generated_by'];

/**
 * Reads a version 2 report that has been through `parseJson` or `checkJson`. `consume` empties the document's
 * list of tests as it goes, so that a large report is not in memory twice.
 */
export function readReport(
  document: unknown,
  suite: SuiteDefinition,
  now: Date,
  { consume = false } = {},
): Report {
  if (!isJsonObject(document)) throw unexpected('The report', document, 'a JSON object');
  checkVersion(document);
  checkSuite(document.schema, suite);
  const warnings = new Warnings();
  const commit = isJsonObject(document.commit) ? readCommit(document.commit, warnings) : undefined;
  for (const key of Object.keys(document)) {
    if (KNOWN_KEYS.includes(key) || (key === 'commit' && commit)) continue;
    warnings.add(() => `The report's key ${quote(key)} is ignored; data belongs in machine, run or tests`);
  }
  const machine = readMachine(document.machine);
  const { order, ...run } = readRun(document.run, suite, now);
  return {
    machine,
    order: { ...order, ...(commit && { commit }) },
    ...run,
    tests: readTests(document.tests, suite, warnings, consume),
    warnings: warnings.list(),
  };
}

function checkVersion(document: Record<string, unknown>): void {
  if (document.format_version === '2') return;
  const hint = 'Machine' in document ? '. This looks like a report from before version 2' : '';
  throw unexpected("The report's format_version", document.format_version, `the string "2"${hint}`);
}

function checkSuite(schema: unknown, suite: SuiteDefinition): void {
  if (schema === undefined || schema === null) return;
  const name = isJsonObject(schema) ? schema.name : schema;
  if (typeof name !== 'string') throw unexpected("The report's schema", schema, "a suite's name");
  if (name.trim() !== suite.name) {
    throw new FormatError(
      `The report's schema names suite ${quote(name)}, but it was sent to ${quote(suite.name)}; ` +
        "send it to that suite or remove 'schema'",
    );
  }
}

function readMachine(machine: unknown): Report['machine'] {
  if (!isJsonObject(machine)) throw unexpected("The report's 'machine'", machine, 'an object with a name');
  return { name: readMachineName(machine.name, 'machine.name'), info: readTextMap(machine, ['name']) };
}

function readRun(
  run: unknown,
  suite: SuiteDefinition,
  now: Date,
): Pick<Report, 'order' | 'startTime' | 'endTime' | 'parameters'> {
  const orderKeys = suite.run_fields.filter((field) => field.order).map((field) => field.name);
  if (!isJsonObject(run)) {
    throw unexpected("The report's 'run'", run, `an object with ${orderKeys.map(quote).join(' and ')}`);
  }
  const start = readTime(run.start_time, 'run.start_time');
  const end = readTime(run.end_time, 'run.end_time');
  return {
    order: {
      fields: Object.fromEntries(orderKeys.map((key) => [key, readOrderValue(run, key, `run.${key}`)])),
      position: readOrderPosition(run.order_position, 'run.order_position'),
    },
    startTime: start ?? end ?? now,
    endTime: end ?? start ?? now,
    parameters: readTextMap(run, [...orderKeys, 'start_time', 'end_time', 'order_position']),
  };
}

function readTime(value: unknown, where: string): Date | null {
  if (value === undefined || value === null) return null;
  if (typeof value !== 'string') throw unexpected(where, value, 'an ISO 8601 time as a string');
  return parseTime(value, where);
}
