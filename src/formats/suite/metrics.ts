// Finding a suite's metrics, and adding to them.
import type { MetricDefinition, SuiteDefinition } from './definition.js';
import { completeDefinition, defaultStatus, type WrittenMetric } from './rules.js';
import { pathText } from '../messages.js';

const namesOf = ({ name, aliases }: WrittenMetric): string[] => [name, ...aliases];

/** By its name or an alias. */
export function findMetric(suite: SuiteDefinition, key = ''): MetricDefinition | undefined {
  return suite.metrics.find((metric) => namesOf(metric).includes(key));
}

/** Adds the metrics that the suite lacks, without any alias that is taken. A new status covers what had none. */
export function withMetrics(suite: SuiteDefinition, given: readonly WrittenMetric[]): SuiteDefinition {
  const taken = new Set(suite.metrics.flatMap(namesOf));
  const added: WrittenMetric[] = [];
  for (const metric of given) {
    if (taken.has(metric.name)) continue;
    added.push({ ...metric, aliases: metric.aliases.filter((alias) => !taken.has(alias)) });
    for (const name of namesOf(metric)) taken.add(name);
  }
  if (added.length === 0) return suite;
  const statuses = added.filter(({ type }) => type === 'Status').map(({ name }) => name);
  const kept = suite.metrics.map((metric) => ({
    ...metric,
    status_field:
      metric.status_field ??
      namesOf(metric)
        .map((name) => defaultStatus({ ...metric, name }, statuses))
        .find(Boolean) ??
      null,
  }));
  const { metrics } = completeDefinition({ ...suite, metrics: [...kept, ...added] }, pathText);
  return { ...suite, metrics };
}
