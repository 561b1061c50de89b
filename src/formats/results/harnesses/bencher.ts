import { isJsonObject } from '../../syntax/json/read.js';
import type { Adapter } from '../adapter.js';
import type { Collector, Sample } from '../collector.js';
import {
  asEntries,
  asName,
  asNumber,
  asObject,
  hasEntryWith,
  parameterSuffix,
} from '../reading/json-values.js';
import { addRows } from '../reading/rows.js';
import { countMetricOf } from '../figures/standard.js';
import { shift } from '../figures/units.js';

// Bencher's built-in measures, by slug, with the power of ten that gives our unit.
const BUILT_IN = new Map<string, [metric: string, exponent: number]>([
  ['latency', ['execution_time', -9]],
  ['throughput', ['score', 0]],
  ['build-time', ['compile_time', 0]],
  ['estimated-cycles', ['cycles', 0]],
  ['total-bytes', ['mem_bytes', 0]],
  ['total-blocks', ['allocations', 0]],
]);
const BOUND = /^(?:lower|upper)_(?:value|bound)$/;

/** A benchmark has its measures, or since version 1 a list of them for each set of parameters. */
export const bencher: Adapter<unknown> = {
  format: 'Bencher Metric Format',
  recognises(document) {
    const benchmarks = isJsonObject(document) ? Object.values(document) : [];
    if (benchmarks.some((variants) => hasEntryWith(variants, 'measures')))
      return benchmarks.every(Array.isArray);
    const metrics = benchmarks.flatMap((measures) =>
      isJsonObject(measures) ? Object.values(measures) : [null],
    );
    return hasEntryWith(metrics, 'value') && metrics.every(hasOnlyValueAndBounds);
  },
  read(document, results) {
    const rows = Object.entries(asObject(document, 'The file')).flatMap(([key, given]) => {
      const name = asName(key, "A benchmark's name");
      const where = JSON.stringify(key);
      if (!Array.isArray(given)) return [{ name, samples: [readMeasures(given, where, results)] }];
      return asEntries(given, where).map(([{ parameters, measures }, path]) => ({
        name: name + parameterSuffix(parameters, `${path}.parameters`),
        samples: [readMeasures(measures, `${path}.measures`, results)],
      }));
    });
    addRows(rows, results);
  },
};

function hasOnlyValueAndBounds(metric: unknown): boolean {
  return isJsonObject(metric) && Object.keys(metric).every((key) => key === 'value' || BOUND.test(key));
}

function readMeasures(measures: unknown, where: string, results: Collector): Sample {
  const sample: Sample = {};
  for (const [measure, given] of Object.entries(asObject(measures, where))) {
    const metric = asObject(given, `${where}.${measure}`);
    const main = ['value', 'median', 'mean'].find((key) => metric[key] != null);
    for (const key of Object.keys(metric)) {
      if (key !== main && !BOUND.test(key)) results.leaveOut(`${measure} ${key}`);
    }
    if (main === undefined) continue;
    const value = asNumber(metric[main], `${where}.${measure}.${main}`);
    const slug = measure.toLowerCase().replace(/[\s_]+/g, '-');
    const [standard, exponent] = BUILT_IN.get(slug) ?? [countMetricOf(slug), 0];
    if (standard !== undefined && !(standard in sample)) sample[standard] = shift(value, exponent);
    else sample[results.ownMetric(measure, slug === 'file-size' ? 'bytes' : null)] = value;
  }
  return sample;
}
