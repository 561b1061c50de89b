import { invalid, notFound } from '../../api/errors.js';
import type { Metric, Prisma } from '../../db/generated/client.js';
import { quote } from '../../formats/format-error.js';
import type {
  MachineFieldDefinition,
  MetricDefinition,
  RunFieldDefinition,
  SuiteDefinition,
} from '../../formats/suite/definition.js';

export type { Metric };

export const WITH_METRICS = { metrics: { orderBy: { position: 'asc' } } } as const;

export type Suite = Prisma.SuiteGetPayload<{ include: typeof WITH_METRICS }>;

export const runFieldsOf = (suite: Suite): RunFieldDefinition[] => suite.runFields as RunFieldDefinition[];

export const machineFieldsOf = (suite: Suite): MachineFieldDefinition[] =>
  suite.machineFields as MachineFieldDefinition[];

export const orderFieldsOf = (suite: Suite): RunFieldDefinition[] =>
  runFieldsOf(suite).filter(({ order }) => order);

export const mainBranchOf = ({ mainBranch }: Pick<Suite, 'mainBranch'>): string => mainBranch ?? 'main';

export function definitionOf(suite: Suite): SuiteDefinition {
  return {
    format_version: '2',
    name: suite.name,
    main_branch: suite.mainBranch,
    repository: suite.repository,
    metrics: suite.metrics.map((metric) => ({
      name: metric.name,
      type: metric.type,
      display_name: metric.displayName,
      unit: metric.unit,
      unit_abbrev: metric.unitAbbrev,
      bigger_is_better: metric.biggerIsBetter,
      ignore_same_hash: metric.ignoreSameHash,
      aliases: metric.aliases,
      status_field: metric.statusField,
      min_change: metric.minChange,
      detect: metric.detect,
    })),
    run_fields: runFieldsOf(suite),
    machine_fields: machineFieldsOf(suite),
  };
}

export function toMetricRow(metric: MetricDefinition, position: number): Omit<Metric, 'id' | 'suiteId'> {
  return {
    position,
    name: metric.name,
    type: metric.type,
    displayName: metric.display_name,
    unit: metric.unit,
    unitAbbrev: metric.unit_abbrev,
    biggerIsBetter: metric.bigger_is_better,
    ignoreSameHash: metric.ignore_same_hash,
    aliases: metric.aliases,
    statusField: metric.status_field,
    minChange: metric.min_change,
    detect: metric.detect,
  };
}

export function getMetric(suite: Suite, name: string): Metric {
  const metric = suite.metrics.find((each) => each.name === name || each.aliases.includes(name));
  if (metric) return metric;
  const names = suite.metrics.map((each) => each.name).join(', ');
  throw invalid(`Suite '${suite.name}' has no metric named ${quote(name)}; its metrics are ${names}`);
}

export function getRealMetric(suite: Suite, name: string): Metric {
  const metric = getMetric(suite, name);
  if (metric.type !== 'Real')
    throw invalid(`Metric ${quote(name)} is a ${metric.type}, and this needs a Real one`);
  return metric;
}

/** The Status metric that says whether a sample of `metric` passed. */
export function statusMetricOf(suite: Suite, metric: Metric): Metric | undefined {
  return suite.metrics.find(({ name }) => name === metric.statusField);
}

/** The metric that tells whether a test's binary has changed. */
export function hashMetricOf(suite: Suite): Metric | undefined {
  return suite.metrics.find(({ name }) => name === 'hash');
}

/** As in `missing(suite, 'machine named', name)`. */
export function missing(suite: Suite, what: string, key: string): never {
  throw notFound(`Suite '${suite.name}' has no ${what} ${quote(key)}`);
}
