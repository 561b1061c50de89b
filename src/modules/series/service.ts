import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid } from '../../api/errors.js';
import { parseSort } from '../../api/sort.js';
import type { List, Range } from '../../db/paging/list.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { allOf, sql } from '../../db/sql.js';
import { getMachine, type Machine } from '../machines/service.js';
import type { Order } from '../orders/order.js';
import { betweenOrders, spanOf } from '../orders/service.js';
import type { Run } from '../runs/run.js';
import { loadRun, runMatches } from '../runs/service.js';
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

/** One passing sample's value for one metric. */
export interface Point {
  row: PointRow;
  metric: Metric;
  test: Test;
  run: Run & { machine: Machine; order: Order };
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
    const rows = sqlList(
      context.read,
      pointsQuery({ suite, metric, machine, runs, tests: filter.tests ?? [] }, sort),
    );

    return {
      name: rows.name,
      count: rows.count,
      keyOf: ({ row }) => rows.keyOf(row),
      read: (range) => readPoints(context, metric, rows, range),
    };
  },
);

/** Many points share a run, so each run is read once, and not joined to every row. */
async function readPoints(
  context: Context,
  metric: Metric,
  list: List<PointRow>,
  range: Range,
): Promise<Point[]> {
  const rows = await list.read(range);
  const runIds = [...new Set(rows.map(({ id }) => id))];
  const loaded = await Promise.all(runIds.map((id) => loadRun.orNull(context, id)));
  const runs = new Map(loaded.map((run) => [run?.id, run]));
  const points: Point[] = [];
  for (const row of rows) {
    const run = runs.get(row.id);
    // It was deleted just now. Leaving its points out would make a short page, which looks like the last.
    if (!run) return readPoints(context, metric, list, range);
    const test = { id: row.testId, uuid: row.testUuid, name: row.testName, suiteId: metric.suiteId };
    points.push({ row, metric, test, run });
  }
  return points;
}
