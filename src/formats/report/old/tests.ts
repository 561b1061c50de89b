import { FormatError, quote } from '../../format-error.js';
import { isJsonObject } from '../../syntax/json/read.js';
import { unexpected } from '../../messages.js';
import type { SuiteDefinition } from '../../suite/definition.js';
import { findMetric } from '../../suite/metrics.js';

/** What the end of a name says that its data is. */
interface Target {
  test: string;
  suffix: string;
  /** A metric's name, or `profile`. */
  key: string;
}

type Columns = Map<string, { suffix: string; values: unknown[] }>;

const ENTRY_KEYS = ['Name', 'Data', 'Info'];

/** The old format has an entry for each test and metric. These become one for each test, so samples line up. */
export function upgradeTests(entries: unknown, suite: SuiteDefinition): Record<string, unknown>[] {
  if (!Array.isArray(entries)) throw unexpected("The report's 'Tests'", entries, 'a list of tests');
  const tests = new Map<string, Columns>();
  const profiles: Record<string, unknown>[] = [];
  for (const [index, entry] of entries.entries()) {
    const { name, data } = readEntry(entry, `Tests[${index}]`);
    const { test, suffix, key } = targetOf(name, suite, `Tests[${index}].Name`);
    if (key === 'profile') {
      for (const profile of data) profiles.push({ name: test, profile });
      continue;
    }
    const columns: Columns = tests.get(test) ?? (new Map() as Columns);
    const column = columns.get(key) ?? { suffix, values: [] };
    if (column.suffix !== suffix) {
      throw new FormatError(
        `Test ${quote(test)} has both ${quote(column.suffix)} and ${quote(suffix)}, which are one metric; give one`,
      );
    }
    for (const value of data) column.values.push(value);
    tests.set(test, columns.set(key, column));
  }
  const measured = Array.from(tests, ([name, columns]) => ({
    name,
    ...Object.fromEntries(Array.from(columns, ([key, { values }]) => [key, values])),
  }));
  return [...measured, ...profiles];
}

function readEntry(entry: unknown, where: string): { name: string; data: unknown[] } {
  if (!isJsonObject(entry)) throw unexpected(where, entry, 'an object with Name and Data');
  const { Name: name, Data: data, Info: info } = entry;
  if (typeof name !== 'string') throw unexpected(`${where}.Name`, name, 'TAG.TEST.METRIC as a string');
  if (!Array.isArray(data)) throw unexpected(`The Data of ${quote(name)}`, data, 'a list of values');
  if (info != null && !isJsonObject(info)) throw unexpected(`The Info of ${quote(name)}`, info, '{}');
  const extra = Object.keys(info ?? {})[0] ?? Object.keys(entry).find((key) => !ENTRY_KEYS.includes(key));
  if (extra !== undefined) {
    throw new FormatError(
      `Test ${quote(name)} has the key ${quote(extra)}, which cannot be stored; make it part of the test's name`,
    );
  }
  return { name, data: data.map(serialisable) };
}

// JSON.stringify would make these null, and the warning about them would be lost.
function serialisable(value: unknown): unknown {
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}

function targetOf(name: string, suite: SuiteDefinition, where: string): Target {
  const [tag, ...parts] = name.trim().split('.');
  const last = parts.pop() ?? '';
  const test = parts.join('.');
  if (tag !== suite.name || test.trim() === '') {
    throw unexpected(where, name, `a name of the form ${suite.name}.TEST.METRIC`);
  }
  const subject = last === 'status' && parts.length > 1 ? findMetric(suite, parts.at(-1)) : undefined;
  if (subject?.status_field) {
    return {
      test: parts.slice(0, -1).join('.'),
      suffix: `${parts.at(-1)}.status`,
      key: subject.status_field,
    };
  }
  const key = last === 'profile' ? last : findMetric(suite, last)?.name;
  if (key !== undefined) return { test, suffix: last, key };
  if (subject) {
    throw new FormatError(`${where} is ${quote(name)}, but the metric ${quote(subject.name)} has no status`);
  }
  const known = suite.metrics.flatMap((metric) => [metric.name, ...metric.aliases]);
  throw unexpected(where, name, `a name that ends in METRIC.status, profile or one of: ${known.join(', ')}`);
}
