// One run's output as one value for each test and metric.
import { quote } from '../../../formats/format-error.js';
import { passingValues } from '../../../formats/report/metric-value.js';
import type { MetricDefinition, SuiteDefinition } from '../../../formats/suite/definition.js';
import { AGGREGATES } from '../../../stats/aggregates.js';
import type { GateOptions } from '../gate/options.js';
import type { Source } from '../reports/source.js';
import { toReport } from '../reports/to-report.js';
import { withMetricsOf } from '../suites/inferred.js';
import { metricsIn, seriesKey } from '../suites/suite.js';
import type { MeasureOptions } from './options.js';

export interface Reading {
  test: string;
  metric: MetricDefinition;
  /** Null if it failed. */
  value: number | null;
}

export interface Observation {
  source: Source;
  /** By `seriesKey`, whether they were asked for or not. */
  readings: Map<string, Reading>;
  warnings: string[];
}

export type ReadingOptions = MeasureOptions & GateOptions;

export const isNamed = ({ name, aliases }: MetricDefinition, wanted: string): boolean =>
  name === wanted || aliases.includes(wanted);

export async function observe(
  source: Source,
  known: SuiteDefinition,
  { aggregate = 'median', biggerIsBetter = [] }: ReadingOptions,
): Promise<Observation> {
  const suite = withMetricsOf(source, { ...known, name: source.suite ?? known.name });
  suite.metrics = suite.metrics.map((metric) =>
    biggerIsBetter.some((name) => isNamed(metric, name)) ? { ...metric, bigger_is_better: true } : metric,
  );
  // The report is read from a copy, as it may yet be stored under its real machine and order.
  const { tests, warnings } = await toReport(structuredClone(source), suite, { machine: 'any', order: '0' });
  const readings = new Map<string, Reading>();
  for (const metric of metricsIn(suite, tests)) {
    for (const { name: test, metrics } of tests) {
      const statuses = metrics.get(metric.status_field ?? '');
      const values = passingValues(metrics.get(metric.name), statuses);
      const value = statuses?.some(Boolean)
        ? null
        : values.length > 0
          ? AGGREGATES[aggregate](values)
          : undefined;
      if (value !== undefined) readings.set(seriesKey(metric.name, test), { test, metric, value });
    }
  }
  return { source, readings, warnings };
}

export function isWanted({ test, metric }: Reading, options: ReadingOptions): boolean {
  return (
    (options.test?.includes(test) ?? true) && (options.metric?.some((name) => isNamed(metric, name)) ?? true)
  );
}

/** Says which name in the flags nothing answers to, so that a misspelt one is not passed unexamined. */
export function unknownNameIn(options: ReadingOptions, readings: Reading[]): string | undefined {
  const complaint = (what: string, name: string, known: string[]): string => {
    const names = [...new Set(known)];
    const more = names.length > 10 ? ` and ${names.length - 10} more` : '';
    return `Neither commit measures the ${what} ${quote(name)}. They have ${names.slice(0, 10).map(quote).join(', ')}${more}`;
  };
  const test = options.test?.find((name) => !readings.some((reading) => reading.test === name));
  if (test !== undefined)
    return complaint(
      'test',
      test,
      readings.map((each) => each.test),
    );
  const metric = [...(options.metric ?? []), ...(options.biggerIsBetter ?? [])].find(
    (name) => !readings.some((reading) => isNamed(reading.metric, name)),
  );
  if (metric !== undefined)
    return complaint(
      'metric',
      metric,
      readings.map((each) => each.metric.name),
    );
  return readings.some((reading) => isWanted(reading, options))
    ? undefined
    : 'No such test has such a metric';
}
