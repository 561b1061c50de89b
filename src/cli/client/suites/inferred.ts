// The metrics that a file uses, for a suite that lacks them or is not at hand.
import { isJsonObject } from '../../../formats/syntax/json/read.js';
import { toMetricValue } from '../../../formats/report/metric-value.js';
import type { MetricDefinition, SuiteDefinition } from '../../../formats/suite/definition.js';
import { findMetric, withMetrics } from '../../../formats/suite/metrics.js';
import { METRIC_DEFAULTS, standardSuite } from '../../../formats/suite/standard.js';
import type { Source } from '../reports/source.js';

type Column = [metric: string, values: unknown];

const TYPES = ['Real', 'Status', 'Hash'] as const;
const NOT_A_METRIC = /^(?:name|profile|id|.*_id)$/;
const STANDARD = standardSuite('standard');

/** Stands in for a definition that is not at hand. It has whichever metrics the file uses. */
export function inferredSuite(name: string, orderField: string, source: Source): SuiteDefinition {
  return {
    ...standardSuite(name),
    metrics: metricsUsedBy(source, statusOf),
    run_fields: [{ name: orderField, display_name: orderField, order: true, sort: 'value' }],
  };
}

/** The suite, and whichever other metrics the file uses. One with a standard name is the standard one. */
export function withMetricsOf(source: Source, known: SuiteDefinition): SuiteDefinition {
  const statusFor = (key: string): string =>
    findMetric(known, key)?.status_field ?? findMetric(STANDARD, key)?.status_field ?? statusOf(key);
  let suite = known;
  const added: MetricDefinition[] = [];
  for (const used of metricsUsedBy(source, statusFor)) {
    if (findMetric(known, used.name)) continue;
    const standard = findMetric(STANDARD, used.name);
    const same = standard && counterpartOf(standard, known);
    if (same) suite = withAlias(suite, same.name, used.name);
    else added.push(...(standard ? withItsStatus(standard, known) : [used]));
  }
  return withMetrics(suite, added);
}

/** What the suite has in place of a standard metric. A status goes by the metric that it covers. */
function counterpartOf({ name }: MetricDefinition, suite: SuiteDefinition): MetricDefinition | undefined {
  const covered = STANDARD.metrics.find(({ status_field: status }) => status === name);
  return findMetric(suite, name) ?? findMetric(suite, findMetric(suite, covered?.name)?.status_field ?? '');
}

/** Only the command needs the alias, as it sends each metric under its name. */
function withAlias(suite: SuiteDefinition, name: string, alias: string): SuiteDefinition {
  const metrics = suite.metrics.map((metric) =>
    metric.name === name ? { ...metric, aliases: [...metric.aliases, alias] } : metric,
  );
  return { ...suite, metrics };
}

/** A later failure must be storable by a key that cannot add the status. */
function withItsStatus(metric: MetricDefinition, suite: SuiteDefinition): MetricDefinition[] {
  const name = metric.status_field ?? '';
  const status = findMetric(suite, name) ?? findMetric(STANDARD, name);
  if (status?.type !== 'Status') return [{ ...metric, status_field: null }];
  return [{ ...metric, status_field: status.name }, status];
}

function metricsUsedBy(source: Source, statusFor: (metric: string) => string): MetricDefinition[] {
  const values = new Map<string, unknown[]>();
  for (const [metric, given] of columnsOf(source, statusFor)) {
    if (NOT_A_METRIC.test(metric) && !source.ownMetrics?.has(metric)) continue;
    const list = values.get(metric) ?? [];
    values.set(metric, list);
    list.push(given);
  }
  const metrics = Array.from(values, ([name, given]) => ({
    ...METRIC_DEFAULTS,
    name,
    type: typeOf(name, given.flat()),
    display_name: name,
    ...source.ownMetrics?.get(name),
  }));
  const statuses = metrics.filter(({ type }) => type === 'Status').map(({ name }) => name);
  return metrics.map((metric) => ({
    ...metric,
    status_field: statuses.find((name) => name === statusOf(metric.name)) ?? null,
  }));
}

function columnsOf({ kind, document }: Source, statusFor: (metric: string) => string): Column[] {
  if (kind !== 'old report') return objectsIn(document.tests).flatMap((test) => Object.entries(test));
  return objectsIn(document.Tests).flatMap(({ Name, Data }): Column[] => {
    const [, metric, status] = /\.([^.]+)(\.status)?$/.exec(String(Name)) ?? [];
    if (metric === undefined) return [];
    return status
      ? [
          [metric, []],
          [statusFor(metric), Data],
        ]
      : [[metric, Data]];
  });
}

function objectsIn(list: unknown): Record<string, unknown>[] {
  return Array.isArray(list) ? list.filter(isJsonObject) : [];
}

const statusOf = (metric: string): string => `${metric}_status`;

export const isNamedAsHash = (name: string): boolean => /(?:hash|digest|checksum)$/i.test(name);

function typeOf(name: string, values: unknown[]): MetricDefinition['type'] {
  const fits = (type: MetricDefinition['type']): boolean =>
    values.every((value) => value === null || toMetricValue(type, value) !== undefined);
  if (name.endsWith(statusOf('')) && fits('Status')) return 'Status';
  const isText = values.every((value) => typeof value !== 'number');
  return isNamedAsHash(name) && isText && fits('Hash') ? 'Hash' : (TYPES.find(fits) ?? 'Real');
}
