import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid } from '../../api/errors.js';
import { parseSort } from '../../api/sort.js';
import { groupedList, type Member } from '../../db/paging/grouped-list.js';
import { completed, type List } from '../../db/paging/list.js';
import { allOf, sql } from '../../db/sql.js';
import { getMachine, type Machine } from '../machines/service.js';
import type { Order } from '../orders/order.js';
import { betweenOrders, spanOf } from '../orders/service.js';
import { loadRun, type Run } from '../runs/run.js';
import { runMatches } from '../runs/service.js';
import { getMetric, type Metric, type Suite } from '../suites/suite.js';
import type { Test } from '../tests/service.js';
import { POINT_SORT_FIELDS, type PointRow, pointsQuery } from './points-query.js';

type Text = string | null | undefined;

export interface PointFilter {
  metric: string;
  machine?: Text;
  tests?: string[] | null | undefined;
  order?: Text;
  afterOrder?: Text;
  beforeOrder?: Text;
  afterTime?: Text;
  beforeTime?: Text;
}

/** One passing sample's value for one metric. A field that needs no resolver is much quicker on a long page. */
export interface Point extends Member<PointRow> {
  value: number | string;
  metric: Metric;
  test: Test;
  run: Run;
  machine: Machine;
  order: Order;
  timestamp: Date;
}

export const listPoints = requires(
  'read',
  async (context, suite: Suite, filter: PointFilter, sortKeys: readonly string[]): Promise<List<Point>> => {
    const metric = getMetric(suite, filter.metric);
    const sort = sortKeys.map((key) => parseSort(key, POINT_SORT_FIELDS));
    if (filter.order && (filter.afterOrder || filter.beforeOrder)) {
      throw invalid("'order' cannot be given along with 'after_order' or 'before_order'");
    }
    const [machine, inRange] = await Promise.all([
      filter.machine ? getMachine(context, suite, filter.machine) : undefined,
      betweenOrders(context, suite, sql`run.order_key`, filter),
      // An unknown order is an error here, where a list of runs would just be empty.
      filter.order && spanOf(context, suite, filter.order),
    ]);
    const owner = { suiteId: suite.id, ...(machine && { machineId: machine.id }) };
    const runs = allOf([runMatches(owner, { ...filter, machine: undefined }), inRange]);
    const query = pointsQuery({ suite, metric, machine, runs, tests: filter.tests ?? [] }, sort);
    return completed(groupedList(context.read, query), (members) => toPoints(context, metric, members));
  },
);

/** Many points share a run, so each run is read once, and not joined to every row. */
async function toPoints(
  context: Context,
  metric: Metric,
  members: Member<PointRow>[],
): Promise<Point[] | undefined> {
  const runIds = [...new Set(members.map(({ row }) => row.id))];
  const loaded = await Promise.all(runIds.map((id) => loadRun.orNull(context, id)));
  const runs = new Map(loaded.map((run) => [run?.id, run]));
  const points: Point[] = [];
  let test: Test | undefined;
  for (const { row, index } of members) {
    const run = runs.get(row.id);
    if (!run) return undefined;
    if (test?.id !== row.testId) {
      test = { id: row.testId, uuid: row.testUuid, name: row.testName, suiteId: metric.suiteId };
    }
    const { machine, order, startTime: timestamp } = run;
    points.push({
      row,
      index,
      value: row.values[index] ?? NaN,
      metric,
      test,
      run,
      machine,
      order,
      timestamp,
    });
  }
  return points;
}
