import { Buffer } from 'node:buffer';
import { FormatError, quote } from '../format-error.js';
import { isJsonObject } from '../syntax/json/read.js';
import { describeValue, unexpected } from '../messages.js';
import { EXPECTED_VALUE, toMetricValue } from './metric-value.js';
import { ReportProfiles } from './profiles.js';
import type { TestResult } from './report.js';
import type { MetricDefinition, SuiteDefinition } from '../suite/definition.js';
import type { Warnings } from './warnings.js';

const MAX_NAME_BYTES = 2000;

type Value = number | string | null;

/** One metric of one entry. */
interface Column {
  key: string;
  metric: MetricDefinition;
  values: Value[];
}

interface Context {
  suite: SuiteDefinition;
  /** By name and by alias. */
  metrics: Map<string, MetricDefinition>;
  warnings: Warnings;
}

export function readTests(
  entries: unknown,
  suite: SuiteDefinition,
  warnings: Warnings,
  consume = false,
): TestResult[] {
  if (!Array.isArray(entries)) {
    throw unexpected("The report's 'tests'", entries, 'a list of tests, or [] for a failed build');
  }
  const context = { suite, metrics: metricsByKey(suite), warnings };
  const tests = new Map<string, TestResult>();
  const profiles = new ReportProfiles(warnings);
  for (let index = 0; index < entries.length; index++) {
    const entry: unknown = entries[index];
    if (consume) entries[index] = null;
    if (!isJsonObject(entry)) throw unexpected(`tests[${index}]`, entry, 'an object with a name and metrics');
    const name = readTestName(entry.name, () => `tests[${index}].name`);
    if (entry.profile !== undefined && entry.profile !== null) {
      const alone = Object.keys(entry).length === 2;
      profiles.add(name, entry.profile, alone);
      if (alone) continue;
    }
    let test = tests.get(name);
    if (!test) tests.set(name, (test = { name, sampleCount: 0, metrics: new Map(), profile: null }));
    addSamples(test, readColumns(entry, name, context));
  }
  profiles.attachTo(tests);
  for (const test of tests.values()) test.sampleCount ||= 1;
  return Array.from(tests.values());
}

function metricsByKey(suite: SuiteDefinition): Map<string, MetricDefinition> {
  return new Map(
    suite.metrics.flatMap((metric) => [metric.name, ...metric.aliases].map((key) => [key, metric])),
  );
}

export function readTestName(name: unknown, where: () => string): string {
  if (typeof name !== 'string' || name.trim() === '') {
    throw unexpected(where(), name, "the test's name as a string");
  }
  // One UTF-16 unit is three bytes at most, so most names need no measuring.
  if (name.length * 3 > MAX_NAME_BYTES && Buffer.byteLength(name) > MAX_NAME_BYTES) {
    throw unexpected(where(), name, 'a name of at most 2,000 bytes');
  }
  return name;
}

function readColumns(entry: Record<string, unknown>, test: string, context: Context): Column[] {
  const columns: Column[] = [];
  for (const key of Object.keys(entry)) {
    if (key === 'name' || key === 'profile') continue;
    const metric = context.metrics.get(key);
    if (!metric) {
      if (isDatabaseId(key)) continue;
      throw unknownMetrics(entry, test, context);
    }
    const twin = metric.aliases.length > 0 && columns.find((column) => column.metric === metric);
    if (twin) {
      throw new FormatError(
        `Test ${quote(test)} has both ${quote(twin.key)} and ${quote(key)}, which are one metric; give one`,
      );
    }
    const column: Column = { key, metric, values: [] };
    const given = entry[key];
    column.values = Array.isArray(given)
      ? given.map((value) => readValue(value, column, test, context))
      : [readValue(given, column, test, context)];
    columns.push(column);
  }
  return columns;
}

function readValue(given: unknown, { key, metric }: Column, test: string, context: Context): Value {
  if (given === null || given === undefined) return null;
  const value = toMetricValue(metric.type, given);
  if (value === undefined) throw unexpected(whereIs(key, test), given, EXPECTED_VALUE[metric.type]);
  if (!Number.isNaN(value)) return value;
  warnNotFinite(given, key, test, context.warnings);
  return null;
}

function warnNotFinite(given: unknown, key: string, test: string, warnings: Warnings): void {
  warnings.add(
    () => `${whereIs(key, test)} is ${describeValue(given)}, which is not finite; it counts as not measured`,
  );
}

function whereIs(key: string, test: string): string {
  return `Metric ${quote(key)} of test ${quote(test)}`;
}

/** LNT's exports carry these. */
function isDatabaseId(key: string): boolean {
  return key === 'id' || key.endsWith('_id');
}

function unknownMetrics(entry: Record<string, unknown>, test: string, context: Context): FormatError {
  const { suite, metrics } = context;
  const unknown = Object.keys(entry).filter(
    (key) => key !== 'name' && key !== 'profile' && !metrics.has(key) && !isDatabaseId(key),
  );
  const shown = unknown.slice(0, 100).map(quote).join(', ');
  const rest = unknown.length > 100 ? ` and ${unknown.length - 100} more` : '';
  const known = suite.metrics.map((metric) => metric.name).join(', ') || 'none';
  return new FormatError(
    `Test ${quote(test)} has the unknown metric${unknown.length > 1 ? 's' : ''} ${shown}${rest}. ` +
      `The metrics of suite ${quote(suite.name)} are: ${known}`,
  );
}

function addSamples(test: TestResult, columns: Column[]): void {
  const first = test.sampleCount;
  let count = 0;
  for (const { values } of columns) count = Math.max(count, values.length);
  for (const { metric, values } of columns) {
    if (metric.type === 'Status' && values.length === 1) {
      while (values.length < count) values.push(values[0] ?? null);
    }
    while (values.at(-1) === null) values.pop();
    if (values.length === 0) continue;
    test.metrics.set(
      metric.name,
      first === 0 ? values : placeAt(first, values, test.metrics.get(metric.name)),
    );
    // Only an entry that measured something adds samples.
    test.sampleCount = first + count;
  }
}

function placeAt(first: number, values: Value[], list: Value[] = []): Value[] {
  while (list.length < first) list.push(null);
  for (const value of values) list.push(value);
  return list;
}
