import { isJsonObject } from '../../../formats/syntax/json/read.js';
import { toMetricValue } from '../../../formats/report/metric-value.js';
import type { MetricDefinition, SuiteDefinition } from '../../../formats/suite/definition.js';
import { METRIC_DEFAULTS } from '../../../formats/suite/standard.js';
import type { Source } from '../reports/source.js';

type Column = [metric: string, values: unknown];

const TYPES = ['Real', 'Status', 'Hash'] as const;
const NOT_A_METRIC = /^(?:name|profile|id|.*_id)$/;

/** Stands in for a definition that is not at hand. It has whichever metrics the file uses. */
export function inferredSuite(name: string, orderField: string, source: Source): SuiteDefinition {
  const values = new Map<string, unknown[]>();
  for (const [metric, given] of columnsOf(source)) {
    if (NOT_A_METRIC.test(metric)) continue;
    const list = values.get(metric) ?? [];
    values.set(metric, list);
    list.push(given);
  }
  return {
    format_version: '2',
    name,
    main_branch: null,
    repository: null,
    metrics: Array.from(values, ([metric, given]) => ({
      ...metricFor(metric, given.flat(), values),
      ...source.ownMetrics?.get(metric),
    })),
    run_fields: [{ name: orderField, display_name: orderField, order: true, sort: 'value' }],
    machine_fields: [],
  };
}

/** The suite, and whichever other metrics the file uses. */
export function withMetricsOf(source: Source, suite: SuiteDefinition): SuiteDefinition {
  const known = new Set(suite.metrics.flatMap(({ name, aliases }) => [name, ...aliases]));
  const others = inferredSuite(suite.name, '', source).metrics.filter(({ name }) => !known.has(name));
  return { ...suite, metrics: [...suite.metrics, ...others] };
}

function columnsOf({ kind, document }: Source): Column[] {
  if (kind !== 'old report') return objectsIn(document.tests).flatMap((test) => Object.entries(test));
  return objectsIn(document.Tests).flatMap(({ Name, Data }): Column[] => {
    const [, metric = '', status] = /\.([^.]+)(\.status)?$/.exec(String(Name)) ?? [];
    return status
      ? [
          [metric, []],
          [statusOf(metric), Data],
        ]
      : [[metric, Data]];
  });
}

function objectsIn(list: unknown): Record<string, unknown>[] {
  return Array.isArray(list) ? list.filter(isJsonObject) : [];
}

const statusOf = (metric: string): string => `${metric}_status`;

function metricFor(name: string, values: unknown[], all: Map<string, unknown>): MetricDefinition {
  const fits = (type: MetricDefinition['type']): boolean =>
    values.every((value) => value === null || toMetricValue(type, value) !== undefined);
  return {
    ...METRIC_DEFAULTS,
    name,
    type: name.endsWith(statusOf('')) && fits('Status') ? 'Status' : (TYPES.find(fits) ?? 'Real'),
    display_name: name,
    status_field: all.has(statusOf(name)) ? statusOf(name) : null,
  };
}
