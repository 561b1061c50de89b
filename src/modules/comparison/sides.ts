import type { Context } from '../../api/context.js';
import { invalid } from '../../api/errors.js';
import { forEachPaced } from '../../api/pace.js';
import { passingValues } from '../../formats/report/metric-value.js';
import { allOf, sql } from '../../db/sql.js';
import { type Part, testsOf } from '../intake/prepare.js';
import { readParts, targetOf } from '../intake/reader.js';
import type { Measurement } from '../runs/measurements.js';
import { hashMetricOf, type Metric, statusMetricOf, type Suite } from '../suites/suite.js';
import { namesByAlias } from '../tests/names.js';
import { type Test, TEST_COLUMNS } from '../tests/service.js';
import { type Place, placeOf, type SideAddress } from './place.js';

/** One metric of one test on one side. */
export interface Result {
  /** Absent in a report. */
  test: Test | undefined;
  /** The passing samples, and the same run by run. */
  values: number[];
  byRun: number[][];
  failed: boolean;
  hash: unknown;
  /** The last run that measured it, and that run's order; absent in a report. */
  runId: number | undefined;
  orderId: number | undefined;
}

export interface Side {
  /** Absent for a report. */
  place: Place | undefined;
  /** By test name, for the tests that measured the metric or failed to. */
  results: Map<string, Result>;
  /** How many Real metrics it has. */
  metricCount: number;
}

/** All its tests, unless some are named. */
export async function storedSide(
  { db }: Context,
  suite: Suite,
  metric: Metric,
  place: Place,
  testIds?: number[],
): Promise<Side> {
  const rows = await db.query<Test & Pick<Measurement, 'metrics'> & { runId: number }>(sql`
    SELECT ${TEST_COLUMNS}, run_id AS "runId", metrics FROM measurement JOIN test ON test.id = test_id
    WHERE ${allOf([sql`run_id = ANY(${place.runIds}::int[])`, testIds && sql`test_id = ANY(${testIds}::int[])`])}
    ORDER BY run_id`);
  const gathered = await gather(suite, metric, rows, ({ metrics, runId, ...test }) => ({
    test,
    orderId: place.orderId,
    runId,
    listOf: ({ id }) => metrics[id],
  }));
  return { place, ...gathered };
}

export async function candidateSide(
  context: Context,
  suite: Suite,
  metric: Metric,
  { report, ...address }: SideAddress,
): Promise<Side> {
  if (report == null)
    return storedSide(context, suite, metric, await placeOf(context, suite, 'candidate', address));
  if ((address.runUuid ?? address.machine ?? address.order) != null)
    throw invalid("'candidate' has a report, so it cannot also name a run, a machine or an order");
  const read = (): Promise<Part[]> => readParts(report, targetOf(suite));
  const parts = await (context.budget?.untimed(read) ?? read());
  const names = await namesByAlias(context, suite.id);
  function* renamed(): Generator<Pick<Measurement, 'metrics'> & { name: string }> {
    for (const { name, metrics } of testsOf(parts)) yield { name: names.get(name) ?? name, metrics };
  }
  const gathered = await gather(suite, metric, renamed(), ({ metrics }) => ({
    listOf: ({ id }) => metrics[id],
  }));
  return { place: undefined, ...gathered };
}

async function gather<Row extends { name: string }>(
  suite: Suite,
  metric: Metric,
  rows: Iterable<Row>,
  open: (row: Row) => {
    test?: Test;
    runId?: number;
    orderId?: number;
    listOf: (metric: Metric) => readonly unknown[] | undefined;
  },
): Promise<Omit<Side, 'place'>> {
  const status = statusMetricOf(suite, metric);
  const hash = hashMetricOf(suite);
  const reals = suite.metrics.filter(({ type }) => type === 'Real');
  const sharers = reals.filter((other) => other !== metric && other.statusField === status?.name);
  const measured = new Set<Metric>();
  const ownFailures = new Set<string>();
  const results = new Map<string, Result>();
  await forEachPaced(rows, (row) => {
    const { test, runId, orderId, listOf } = open(row);
    for (const real of reals) if (listOf(real)) measured.add(real);
    const statuses = status && listOf(status);
    const [values, failed] = [passingValues(listOf(metric), statuses), statuses?.some(Boolean) ?? false];
    if (values.length === 0 && !failed) return;
    const earlier = results.get(row.name);
    // A status that is kept beside another metric's values says nothing of a run that measured this one again.
    if (failed && (listOf(metric) ?? !sharers.some(listOf))) ownFailures.add(row.name);
    const passing = earlier?.values.concat(values) ?? values;
    // A report is one run, even if it has a test under two of its names.
    const byRun = runId === undefined ? [passing] : [...(earlier?.byRun ?? []), values];
    results.set(row.name, {
      test,
      runId,
      orderId,
      values: passing,
      byRun: byRun.filter(({ length }) => length > 0),
      failed: passing.length === 0 || ownFailures.has(row.name),
      hash: (hash && listOf(hash)?.find((each) => each !== null)) ?? earlier?.hash,
    });
  });
  return { results, metricCount: measured.size };
}
