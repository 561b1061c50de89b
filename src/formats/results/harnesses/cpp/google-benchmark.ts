import { quote } from '../../../format-error.js';
import { unexpected } from '../../../messages.js';
import type { Adapter } from '../../adapter.js';
import { type Collector, FAIL, type Sample } from '../../collector.js';
import {
  asEntries,
  asName,
  asNumber,
  hasEntryWith,
  type JsonObject,
  member,
} from '../../reading/json-values.js';
import { countMetricOf } from '../../figures/standard.js';
import { TIME_UNITS, toSeconds } from '../../figures/units.js';
import { varyingKeys } from '../../reading/varying.js';

interface Row {
  entry: JsonObject;
  where: string;
  name: string;
  /** Undefined for a repetition. */
  aggregate: unknown;
}

const RATES = ['items_per_second', 'bytes_per_second'];
// Any other number in an entry is a counter of the benchmark's own.
const STANDARD =
  /^(?:(?:family|per_family_instance|repetition)_index|repetitions|threads|iterations|real_time)$/;
const OLD_AGGREGATE = /^(.+)_(mean|median|stddev|BigO|RMS)$/;

export const googleBenchmark: Adapter<unknown> = {
  format: 'Google Benchmark JSON',
  recognises: (document) =>
    hasEntryWith(member(document, 'benchmarks'), 'real_time', 'run_name', 'error_occurred'),
  read(document, results) {
    const rows = asEntries(member(document, 'benchmarks'), 'benchmarks').map(([entry, where]) =>
      toRow(entry, where),
    );
    const namesWith = (aggregate: unknown): Set<string> =>
      new Set(rows.filter((row) => row.aggregate === aggregate).map((row) => row.name));
    const repeated = namesWith(undefined);
    const withMedian = namesWith('median');
    const kept = rows.filter((row) => row.aggregate === (repeated.has(row.name) ? undefined : 'median'));
    const shared = varyingKeys(kept.map(({ name, entry }) => [name, entry.family_index]));
    for (const name of shared) results.warnOfSharedName(name);
    for (const row of kept) readRow(row, results);
    for (const name of namesWith('mean')) {
      if (repeated.has(name) || withMedian.has(name)) continue;
      results.warnOf('Benchmarks with neither repetitions nor a median were left out', name);
    }
  },
};

function toRow(entry: JsonObject, where: string): Row {
  const name = asName(entry.run_name ?? entry.name, `${where}.run_name`);
  if (entry.run_type === undefined) {
    // Old versions mark an aggregate only by its name.
    const [, base = name, aggregate] = OLD_AGGREGATE.exec(name) ?? [];
    return { entry, where, name: base, aggregate };
  }
  if (entry.run_type === 'iteration') return { entry, where, name, aggregate: undefined };
  if (entry.run_type !== 'aggregate') {
    throw unexpected(`${where}.run_type`, entry.run_type, "'iteration' or 'aggregate'");
  }
  return { entry, where, name, aggregate: asName(entry.aggregate_name, `${where}.aggregate_name`) };
}

function readRow({ entry, where, name }: Row, results: Collector): void {
  if (entry.error_occurred === true) {
    const reason = typeof entry.error_message === 'string' ? `: ${quote(entry.error_message)}` : '';
    results.warn(`Benchmark ${quote(name)} failed${reason}`);
    results.addSample(name, { execution_status: FAIL });
    return;
  }
  if (entry.skipped === true) {
    results.skip(name);
    return;
  }
  const sample: Sample = { execution_time: secondsIn(entry, 'real_time', where) };
  const rate = RATES.find((key) => key in entry);
  if (rate !== undefined) sample.score = asNumber(entry[rate], `${where}.${rate}`);
  for (const [key, value] of Object.entries(entry)) {
    if (typeof value !== 'number' || key === 'items_per_second' || STANDARD.test(key)) continue;
    const standard = key === 'bytes_per_second' ? key : countMetricOf(key);
    if (key === 'cpu_time') sample[results.ownMetric(key, 'seconds')] = secondsIn(entry, key, where);
    else
      sample[standard === undefined || standard in sample ? results.ownMetric(key, null) : standard] = value;
  }
  results.addSample(name, sample);
}

function secondsIn(entry: JsonObject, key: string, where: string): number {
  const time = asNumber(entry[key], `${where}.${key}`);
  const seconds = typeof entry.time_unit === 'string' ? toSeconds(time, entry.time_unit) : undefined;
  if (seconds !== undefined) return seconds;
  throw unexpected(`${where}.time_unit`, entry.time_unit, TIME_UNITS);
}
