import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { asUuid } from '../../api/uuid.js';
import { afford } from '../../db/meter.js';
import { groupedList, type GroupQuery } from '../../db/paging/grouped-list.js';
import type { List } from '../../db/paging/list.js';
import { sql } from '../../db/sql.js';
import { loadSuite } from '../suites/service.js';
import type { Metric, Suite } from '../suites/suite.js';
import { testIdOf } from '../tests/names.js';
import { getTest } from '../tests/service.js';
import { type Measurement, MEASUREMENT_COLUMNS, MEASUREMENT_TABLES } from './measurements.js';
import { loadRun, type Run } from './run.js';

/** One repetition of one test in a run. */
export interface Sample {
  suite: Suite;
  run: Run;
  test: Measurement;
  /** The repetition, from 0. */
  index: number;
}

export interface SampleFilter {
  test?: string | null | undefined;
  hasProfile?: boolean | null | undefined;
}

export const hasProfile = ({ test }: Sample): boolean => test.profileId !== null;

export function valueOf({ test, index }: Sample, metric: Metric): number | string | null {
  return test.metrics[metric.id]?.[index] ?? null;
}

/** What the sample measured, by the metric's name. */
export function metricsOf(sample: Sample): Record<string, number | string> {
  // A metric's name starts with a letter or a digit, so it cannot be `__proto__`.
  const measured: Record<string, number | string> = {};
  for (const metric of sample.suite.metrics) {
    const value = valueOf(sample, metric);
    if (value !== null) measured[metric.name] = value;
  }
  return measured;
}

/** A run's samples, by test and then in repetition order. */
export const listSamples = requires(
  'read',
  (context, suite: Suite, run: Run, filter: SampleFilter): List<Sample> => {
    const query: GroupQuery<Measurement> = {
      name: `samples ${run.id}`,
      select: MEASUREMENT_COLUMNS,
      from: MEASUREMENT_TABLES,
      where: [
        sql`run_id = ${run.id}`,
        filter.test && sql`test_id = ${testIdOf(suite.id, filter.test)}`,
        filter.hasProfile != null &&
          (filter.hasProfile ? sql`profile_id IS NOT NULL` : sql`profile_id IS NULL`),
      ],
      sort: [{ column: sql`test.name`, of: (test) => test.name }],
      size: { column: sql`sample_count`, of: (test) => test.sampleCount },
    };
    return groupedList(context, query, {
      makerFor: () => Promise.resolve((test, index): Sample => ({ suite, run, test, index })),
      placeOf: ({ test, index }) => [test, index],
    });
  },
);

// For each sample of a list that has no pages, since all are made in one go.
const WHOLE_LIST_COST = 4;

export const samplesOfTest = requires('read', async (context, suite: Suite, run: Run, name: string) => {
  const { id } = await getTest(context, suite, name);
  const tests = await context.read<Measurement>(sql`
    SELECT ${MEASUREMENT_COLUMNS} FROM ${MEASUREMENT_TABLES} WHERE run_id = ${run.id} AND test_id = ${id}`);
  await afford(context.budget, (tests[0]?.sampleCount ?? 0) * WHOLE_LIST_COST);
  return tests.flatMap((test) =>
    Array.from({ length: test.sampleCount }, (_, index): Sample => ({ suite, run, test, index })),
  );
});

export const idOf = ({ run, test, index }: Sample): string => `${run.uuid}:${test.uuid}:${index}`;

export const findSample = requires(
  'read',
  async (context: Context, id: string): Promise<Sample | undefined> => {
    const [, runUuid = '', testUuid = '', index = ''] = /^(.*):(.*):(\d+)$/.exec(id) ?? [];
    const [test] = await context.read<Measurement & { runId: number }>(sql`
    SELECT ${MEASUREMENT_COLUMNS}, run_id AS "runId" FROM ${MEASUREMENT_TABLES}
    WHERE run_id = (SELECT id FROM run WHERE uuid = ${asUuid(runUuid)}::uuid) AND test.uuid = ${asUuid(testUuid)}::uuid`);
    if (!test || Number(index) >= test.sampleCount) return undefined;
    const [suite, run] = await Promise.all([loadSuite(context, test.suiteId), loadRun(context, test.runId)]);
    return { suite, run, test, index: Number(index) };
  },
);
