import { FormatError, quote } from '../../format-error.js';
import { isJsonObject } from '../../syntax/json/read.js';
import { unexpected } from '../../messages.js';
import type { MetricDefinition, SuiteDefinition } from '../../suite/definition.js';
import { findMetric } from '../../suite/metrics.js';
import { failUnplaced } from './failures.js';
import { tightenValues } from './loose.js';

/** What the end of a name says that its data is. */
interface Target {
  test: string;
  /** A metric's name, or `profile`. */
  key: string;
}

type Columns = Map<string, unknown[]>;

const ENTRY_KEYS = ['Name', 'Data', 'Info'];

/** The format's own endings, which need no aliases. */
const ENDINGS = new Map([
  ['exec', ['execution_time']],
  ['compile', ['compile_time']],
  ['mem', ['mem_bytes']],
  ['size', ['size_bytes', 'code_size']],
  ['user', ['user_time']],
  ['sys', ['sys_time']],
  ['wall', ['wall_time']],
]);

/** The old format has an entry for each test and metric. These become one for each test, so samples line up. */
export function upgradeTests(
  entries: unknown,
  suite: SuiteDefinition,
  tag: string,
): Record<string, unknown>[] {
  if (!Array.isArray(entries)) throw unexpected("The report's 'Tests'", entries, 'a list of tests');
  const tests = new Map<string, Columns>();
  const profiles: Record<string, unknown>[] = [];
  for (const [index, entry] of entries.entries()) {
    const { name, data } = readEntry(entry, `Tests[${index}]`);
    const { test, key } = targetOf(name, suite, tag, `Tests[${index}].Name`);
    if (key === 'profile') {
      for (const profile of data) profiles.push({ name: test, profile });
      continue;
    }
    const columns: Columns = tests.get(test) ?? (new Map() as Columns);
    const values = columns.get(key) ?? [];
    for (const value of data) values.push(value);
    tests.set(test, columns.set(key, values));
  }
  const measured = Array.from(tests, ([name, columns]) => ({ name, ...Object.fromEntries(columns) }));
  for (const test of measured) {
    tightenValues(test, suite);
    failUnplaced(test, suite, false);
  }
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

function metricEndingIn(suite: SuiteDefinition, ending = ''): MetricDefinition | undefined {
  return [ending, ...(ENDINGS.get(ending) ?? [])].map((name) => findMetric(suite, name)).find(Boolean);
}

function targetOf(name: string, suite: SuiteDefinition, tag: string, where: string): Target {
  const prefix = [tag, suite.name].find((each) => name.trim().startsWith(`${each}.`));
  const parts = name
    .trim()
    .slice(`${prefix ?? ''}.`.length)
    .split('.');
  const last = parts.pop() ?? '';
  const test = parts.join('.');
  if (prefix === undefined || test.trim() === '') {
    throw unexpected(where, name, `a name of the form ${tag}.TEST.METRIC`);
  }
  const subject = last === 'status' && parts.length > 1 ? metricEndingIn(suite, parts.at(-1)) : undefined;
  if (subject?.status_field) return { test: parts.slice(0, -1).join('.'), key: subject.status_field };
  const key = last === 'profile' ? last : metricEndingIn(suite, last)?.name;
  if (key !== undefined) return { test, key };
  if (subject) {
    throw new FormatError(`${where} is ${quote(name)}, but the metric ${quote(subject.name)} has no status`);
  }
  const known = suite.metrics.flatMap((metric) => [metric.name, ...metric.aliases]);
  throw unexpected(where, name, `a name that ends in METRIC.status, profile or one of: ${known.join(', ')}`);
}
