import type { Measurement } from '../runs/measurements.js';
import { type Metric, statusMetricOf, type Suite } from '../suites/suite.js';

/** One test's samples in one run. */
export type Samples = Pick<Measurement, 'metrics' | 'sampleCount'>;

type Lists = Samples['metrics'];
type Sample = Map<Metric, number | string>;

/** Divides a test's samples into what its newer results supersede, and what stays. Either may have no samples. */
export function divide(suite: Suite, old: Samples, newer: Lists): { taken: Samples; kept: Samples } {
  const superseded = supersededBy(suite, old.metrics, newer);
  const measured = suite.metrics.filter(({ id }) => old.metrics[id]);
  const [taken, kept] = [noSamples(), noSamples()];
  for (let i = 0; i < old.sampleCount; i++) {
    const values = measured.flatMap((metric) => {
      const value = old.metrics[metric.id]?.[i] ?? null;
      return value === null ? [] : [[metric, value] as const];
    });
    const takes: Sample = new Map();
    const keeps: Sample = new Map();
    for (const [metric, value] of values) {
      // A status goes wherever the values that it judges do, which may be both ways, so that none is un-failed.
      const judged = values.map(([each]) => each).filter(({ statusField }) => statusField === metric.name);
      for (const each of judged.length > 0 ? judged : [metric])
        (superseded.has(each) ? takes : keeps).set(metric, value);
    }
    append(taken, takes);
    append(kept, keeps);
  }
  return { taken, kept };
}

function supersededBy(suite: Suite, old: Lists, newer: Lists): Set<Metric> {
  const given = suite.metrics.filter(({ id }) => newer[id]);
  const statuses = given.flatMap((metric) => statusMetricOf(suite, metric) ?? []);
  // A failure with no values is the result for all that its status judges, and old values would hide it.
  const failures = given.filter(
    (metric) => metric.type === 'Status' && !statuses.includes(metric) && newer[metric.id]?.some(Boolean),
  );
  const failed = suite.metrics.filter(({ statusField }) => failures.some(({ name }) => name === statusField));
  const superseded = new Set([...given, ...statuses, ...failed]);

  // Values that stay need their hash, unless it is contradicted, as it is read from the same run as they are.
  if (suite.metrics.some((metric) => metric.type === 'Real' && old[metric.id] && !superseded.has(metric))) {
    for (const hash of given.filter(({ type }) => type === 'Hash')) {
      const [before, now] = [old, newer].map((lists) => lists[hash.id]?.find((each) => each !== null));
      if (before === now) superseded.delete(hash);
    }
  }
  return superseded;
}

const noSamples = (): Samples => ({ metrics: {}, sampleCount: 0 });

function append(samples: Samples, sample: Sample): void {
  if (sample.size === 0) return;
  for (const [{ id }, value] of sample) {
    const list = (samples.metrics[id] ??= []);
    while (list.length < samples.sampleCount) list.push(null);
    list.push(value);
  }
  samples.sampleCount++;
}
