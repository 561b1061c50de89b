import { authorize } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid, notFound } from '../../api/errors.js';
import type { OptionalText } from '../../api/filter.js';
import { allOf, sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { readReport } from '../../formats/report/report.js';
import { getMachine } from '../machines/service.js';
import { getOrder } from '../orders/service.js';
import type { Measurement } from '../runs/measurements.js';
import { getRun } from '../runs/service.js';
import { definitionOf, hashMetricOf, type Metric, statusMetricOf, type Suite } from '../suites/suite.js';
import { type Test, TEST_COLUMNS } from '../tests/service.js';
import { forEachPaced } from '../../api/pace.js';
import { passingValues } from '../series/medians/pack.js';

export interface SideAddress {
  runUuid?: OptionalText;
  machine?: OptionalText;
  order?: OptionalText;
  report?: unknown;
}

/** Some runs of one machine at one order. */
export interface Place {
  machineId: number;
  orderId: number;
  orderKey: string;
  runIds: number[];
}

/** One metric of one test on one side. */
export interface Result {
  /** Absent in a report. */
  test: Test | undefined;
  /** The passing samples, and the same run by run. */
  values: number[];
  byRun: number[][];
  failed: boolean;
  hash: unknown;
  /** The last run that measured it; absent in a report. */
  runId: number | undefined;
}

export interface Side {
  /** Absent for a report. */
  place: Place | undefined;
  /** By test name, for the tests that measured the metric or failed to. */
  results: Map<string, Result>;
  /** How many Real metrics it has. */
  metricCount: number;
}

export async function placeOf(
  context: Context,
  suite: Suite,
  side: string,
  { runUuid, machine, order }: SideAddress,
): Promise<Place> {
  if (runUuid != null && machine == null && order == null) {
    const { id, machineId, orderId, orderKey } = await getRun(context, suite, runUuid);
    return { machineId, orderId, orderKey, runIds: [id] };
  }
  if (runUuid != null || machine == null)
    throw invalid(`'${side}' must give either a run's UUID, or a machine and optionally an order`);

  const { id: machineId } = await getMachine(context, suite, machine);
  const orderId = order == null ? undefined : (await getOrder(context, suite, { value: order })).id;
  const [place] = await context.read<Omit<Place, 'machineId'>>(sql`
    SELECT min(order_id) AS "orderId", order_key AS "orderKey", array_agg(id ORDER BY id) AS "runIds" FROM run
    WHERE ${allOf([sql`machine_id = ${machineId}`, orderId !== undefined && sql`order_id = ${orderId}`])}
    GROUP BY order_key ORDER BY order_key DESC LIMIT 1`);
  if (place) return { ...place, machineId };
  throw notFound(`Machine ${quote(machine)} has no run${order == null ? '' : ` at order ${quote(order)}`}`);
}

export async function storedSide({ db }: Context, suite: Suite, metric: Metric, place: Place): Promise<Side> {
  const rows = await db.query<Test & Pick<Measurement, 'metrics'> & { runId: number }>(sql`
    SELECT ${TEST_COLUMNS}, run_id AS "runId", metrics FROM measurement JOIN test ON test.id = test_id
    WHERE run_id = ANY(${place.runIds}::int[]) ORDER BY run_id`);
  const gathered = await gather(suite, metric, rows, ({ metrics, runId, ...test }) => ({
    test,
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
  authorize(context.caller, 'submit');
  if ((address.runUuid ?? address.machine ?? address.order) != null)
    throw invalid("'candidate' has a report, so it cannot also name a run, a machine or an order");
  const { tests } = readReport(report, definitionOf(suite), new Date());
  const gathered = await gather(suite, metric, tests, ({ metrics }) => ({
    listOf: ({ name }) => metrics.get(name),
  }));
  return { place: undefined, ...gathered };
}

async function gather<Row extends { name: string }>(
  suite: Suite,
  metric: Metric,
  rows: readonly Row[],
  open: (row: Row) => {
    test?: Test;
    runId?: number;
    listOf: (metric: Metric) => readonly unknown[] | undefined;
  },
): Promise<Omit<Side, 'place'>> {
  const status = statusMetricOf(suite, metric);
  const hash = hashMetricOf(suite);
  const reals = suite.metrics.filter(({ type }) => type === 'Real');
  const measured = new Set<Metric>();
  const results = new Map<string, Result>();
  await forEachPaced(rows, (row) => {
    const { test, runId, listOf } = open(row);
    for (const real of reals) if (listOf(real)) measured.add(real);
    const statuses = status && listOf(status);
    const [values, failed] = [passingValues(listOf(metric), statuses), statuses?.some(Boolean) ?? false];
    if (values.length === 0 && !failed) return;
    const earlier = results.get(row.name);
    results.set(row.name, {
      test,
      runId,
      values: earlier?.values.concat(values) ?? values,
      byRun: [...(earlier?.byRun ?? []), ...(values.length > 0 ? [values] : [])],
      failed: failed || earlier?.failed === true,
      hash: (hash && listOf(hash)?.find((each) => each !== null)) ?? earlier?.hash,
    });
  });
  return { results, metricCount: measured.size };
}
