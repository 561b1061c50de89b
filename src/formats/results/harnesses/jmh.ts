import { unexpected } from '../../messages.js';
import type { Adapter } from '../adapter.js';
import type { Collector, Sample } from '../collector.js';
import {
  asEntries,
  asList,
  asName,
  asNumber,
  asObject,
  hasEntryWith,
  type JsonObject,
  parameterSuffix,
} from '../reading/json-values.js';
import { countMetricOf } from '../figures/standard.js';
import { toPerSecond, toSeconds } from '../figures/units.js';
import { varyingKeys } from '../reading/varying.js';

// Sample mode lists the percentiles of the primary metric among the secondary ones.
const PERCENTILE = /(?:^|[·:])p[01]\.\d+$/;

export const jmh: Adapter<unknown> = {
  format: 'JMH JSON',
  recognises: (document) => hasEntryWith(document, 'primaryMetric', 'jmhVersion'),
  read(document, results) {
    const rows = asEntries(document, '').map(([entry, where]) => ({
      entry,
      where,
      base: asName(entry.benchmark, `${where}.benchmark`) + parameterSuffix(entry.params, `${where}.params`),
    }));
    const withModes = varyingKeys(rows.map(({ base, entry }) => [base, entry.mode]));
    const withThreads = varyingKeys(rows.map(({ base, entry }) => [base, entry.threads]));
    for (const { entry, where, base } of rows) {
      let name = base;
      if (withModes.has(base)) name += `/mode=${asName(entry.mode, `${where}.mode`)}`;
      if (withThreads.has(base)) name += `/threads=${asNumber(entry.threads, `${where}.threads`)}`;
      results.claim(name);
      const path = `${where}.primaryMetric`;
      const metric = asObject(entry.primaryMetric, path);
      for (const value of iterations(metric, path)) {
        results.addSample(name, toSample(value, metric.scoreUnit, `${path}.scoreUnit`));
      }
      addSecondary(name, entry.secondaryMetrics ?? {}, `${where}.secondaryMetrics`, results);
    }
  },
};

/** What profilers and a benchmark's own counters measured. Old versions put a dot before a profiler's names. */
function addSecondary(name: string, metrics: unknown, where: string, results: Collector): void {
  for (const [key, given] of Object.entries(asObject(metrics, where))) {
    if (PERCENTILE.test(key)) continue;
    const measure = key.replace(/^·/, '');
    const secondary = asObject(given, `${where}.${key}`);
    if (typeof secondary.score !== 'number') {
      results.leaveOut(measure);
      continue;
    }
    const unit = typeof secondary.scoreUnit === 'string' ? secondary.scoreUnit : '';
    const count = unit === '#/op' ? countMetricOf(measure) : undefined;
    const metric =
      (measure === 'gc.alloc.rate.norm' ? 'mem_bytes' : count) ??
      results.ownMetric(measure, unit || null, unit.startsWith('ops/') || measure === 'IPC');
    for (const value of iterations(secondary, `${where}.${key}`)) results.addValue(name, metric, value);
  }
}

/** The value of each iteration of each fork, or the overall score where those were not written. */
function iterations(metric: JsonObject, where: string): number[] {
  const [key, read] = 'rawDataHistogram' in metric ? ['rawDataHistogram', meanOf] : ['rawData', asNumber];
  const values = asList(metric[key] ?? [], `${where}.${key}`).flatMap((fork, index) => {
    const path = `${where}.${key}[${index}]`;
    return asList(fork, path).map((value, iteration) => read(value, `${path}[${iteration}]`));
  });
  return values.length > 0 ? values : [asNumber(metric.score, `${where}.score`)];
}

/** The mean is the score that JMH itself prints for an iteration in sample mode. */
function meanOf(histogram: unknown, where: string): number {
  let sum = 0;
  let total = 0;
  for (const [index, bin] of asList(histogram, where).entries()) {
    const pair = asList(bin, `${where}[${index}]`);
    const count = asNumber(pair[1], `${where}[${index}][1]`);
    sum += asNumber(pair[0], `${where}[${index}][0]`) * count;
    total += count;
  }
  return sum / total;
}

function toSample(value: number, unit: unknown, where: string): Sample {
  const [, rateUnit = '', timeUnit = ''] =
    /^(?:ops\/(.+)|(.+)\/op)$/.exec(typeof unit === 'string' ? unit : '') ?? [];
  const sample = { execution_time: toSeconds(value, timeUnit), score: toPerSecond(value, rateUnit) };
  if (sample.execution_time !== undefined || sample.score !== undefined) return sample;
  throw unexpected(where, unit, "a time such as 'ms/op' or a rate such as 'ops/s'");
}
