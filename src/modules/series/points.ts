import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid } from '../../api/errors.js';
import type { OptionalText } from '../../api/filter.js';
import { parseSort } from '../../api/sort.js';
import { groupedList, type GroupQuery, type Items } from '../../db/paging/grouped-list.js';
import type { List } from '../../db/paging/list.js';
import { allOf, sql } from '../../db/sql.js';
import { getMachine, type Machine } from '../machines/service.js';
import type { Order } from '../orders/order.js';
import { betweenOrders, spanOf } from '../orders/service.js';
import { getView } from '../orders/view.js';
import { loadRun, type Run } from '../runs/run.js';
import { runMatches } from '../runs/service.js';
import { getMetric, type Metric, type Suite } from '../suites/suite.js';
import { POINT_SORT_FIELDS, type PointRow, pointsQuery } from './points-query.js';

export interface PointFilter {
  metric: string;
  machine?: OptionalText;
  tests?: string[] | null | undefined;
  branch?: OptionalText;
  order?: OptionalText;
  afterOrder?: OptionalText;
  beforeOrder?: OptionalText;
  afterTime?: OptionalText;
  beforeTime?: OptionalText;
}

/** One passing sample's value for one metric. A field that needs no resolver is much quicker on a long page. */
export interface Point {
  /** Which of the test's points in the run it is. */
  index: number;
  value: number | string;
  metric: Metric;
  test: PointRow;
  run: Run;
  machine: Machine;
  order: Order;
  timestamp: Date;
}

export const listPoints = requires(
  'read',
  async (context, suite: Suite, filter: PointFilter, sort: readonly string[]): Promise<List<Point>> =>
    groupedList(
      context,
      await selectPoints(context, suite, filter, sort),
      pointsOf(context, getMetric(suite, filter.metric)),
    ),
);

export async function selectPoints(
  context: Context,
  suite: Suite,
  filter: PointFilter,
  sortKeys: readonly string[],
): Promise<GroupQuery<PointRow>> {
  const metric = getMetric(suite, filter.metric);
  const sort = sortKeys.map((key) => parseSort(key, POINT_SORT_FIELDS));
  if (filter.order && (filter.afterOrder || filter.beforeOrder)) {
    throw invalid("'order' cannot be given along with 'after_order' or 'before_order'");
  }
  const view = await getView(context, suite, filter.branch);
  const [machine, inRange] = await Promise.all([
    filter.machine ? getMachine(context, suite, filter.machine) : undefined,
    betweenOrders(context, suite, view, sql`run.order_key`, filter),
    // An unknown order is an error here, where a list of runs would just be empty.
    filter.order && spanOf(context, suite, filter.order),
  ]);
  const owner = { suiteId: suite.id, ...(machine && { machineId: machine.id }) };
  const runs = allOf([await runMatches(context, owner, { ...filter, machine: undefined }, view), inRange]);
  const selection = { suite, metric, machine, runs, tests: filter.tests ?? [] };
  return pointsQuery(context.read, { ...selection, isAtOneOrder: Boolean(filter.order) }, sort);
}

function pointsOf(context: Context, metric: Metric): Items<PointRow, Point> {
  return {
    // Many points share a run, so each run is read once, and not joined to every row.
    async makerFor(rows) {
      const ids = [...new Set(rows.map(({ runId }) => runId))];
      const loaded = await Promise.all(ids.map((id) => loadRun.orNull(context, id)));
      if (loaded.includes(null)) return undefined;
      const runs = new Map(loaded.map((run) => [run?.id, run]));
      return (test, index) => {
        const run = runs.get(test.runId);
        const value = test.values[index];
        if (!run || value === undefined) throw new Error('A point lacks its run or its value');
        return {
          index,
          value,
          metric,
          test,
          run,
          machine: run.machine,
          order: run.order,
          timestamp: run.startTime,
        };
      };
    },
    placeOf: ({ test, index }) => [test, index],
  };
}
