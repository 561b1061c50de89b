import { requires } from '../../api/authorize.js';
import { invalid } from '../../api/errors.js';
import type { OptionalText } from '../../api/filter.js';
import { type List, readWhole } from '../../db/paging/list.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { sql } from '../../db/sql.js';
import { getMachine } from '../machines/service.js';
import type { Order } from '../orders/order.js';
import { betweenOrders, loadOrder } from '../orders/service.js';
import { getView } from '../orders/view.js';
import { getRealMetric, type Suite } from '../suites/suite.js';
import { testIdOf } from '../tests/names.js';
import { type Medians, mediansAt } from './medians/chosen.js';
import { selectStops, type Stop } from './stops.js';

const MAX_TESTS = 100;

export const ABOUT_SERIES = {
  list: "Some tests' medians on one machine, for each order at which it measured the metric.",
  row: 'The medians of some tests at one order.',
  metric: "A Real metric's name.",
  machine: "The machine's name.",
  tests: `The names of 1 to ${MAX_TESTS} tests.`,
  afterOrder: 'Only orders after the one with this value.',
  beforeOrder: 'Only orders before the one with this value.',
  timestamp: "The latest start among the machine's runs at the order.",
  values:
    "Each test's median over the passing samples of all those runs, in the sequence in which the tests were named. It is null for a test that has none, or is unknown.",
};

export interface SeriesQuery {
  metric: string;
  machine: string;
  tests: readonly string[];
  branch?: OptionalText;
  afterOrder?: OptionalText;
  beforeOrder?: OptionalText;
  isNewestFirst?: boolean;
}

export interface SeriesRow {
  orderKey: string;
  order: Order;
  timestamp: Date;
  values: Medians;
}

export const listSeries = requires(
  'read',
  async (context, suite: Suite, query: SeriesQuery): Promise<List<SeriesRow>> => {
    const metric = getRealMetric(suite, query.metric);
    if (query.tests.length < 1 || query.tests.length > MAX_TESTS)
      throw invalid(`${query.tests.length} tests are named, and a series needs from 1 to ${MAX_TESTS}`);
    const view = await getView(context, suite, query.branch);
    const [machine, where, tests] = await Promise.all([
      getMachine(context, suite, query.machine),
      betweenOrders(context, suite, view, sql`order_key`, query),
      context.read<{ id: number | null }>(sql`
        SELECT ${testIdOf(suite.id, sql`named.text`)} AS id
        FROM unnest(${query.tests}::text[]) WITH ORDINALITY named(text, place) ORDER BY place`),
    ]);
    const choice = { suite, machineId: machine.id, metric, testIds: tests.map(({ id }) => id) };
    const list = sqlList<Stop>(context.read, {
      name: `series ${machine.id} ${metric.id}`,
      select: sql`stop.*`,
      from: sql`(${selectStops({ machineId: machine.id, metricId: metric.id, view, where })}) stop`,
      where: [],
      sort: [
        { column: sql`"orderKey"`, of: ({ orderKey }) => orderKey, descending: query.isNewestFirst ?? false },
      ],
    });

    async function rowsAt(stops: Stop[]): Promise<SeriesRow[] | undefined> {
      const [medians, orders] = await Promise.all([
        mediansAt(context, choice, stops),
        Promise.all(stops.map(({ orderId }) => loadOrder.orNull(context, orderId))),
      ]);
      const rows = stops.flatMap(({ orderKey, startTime }, i) => {
        const order = orders[i];
        return order ? [{ orderKey, order, timestamp: startTime, values: medians[i] ?? [] }] : [];
      });
      return rows.length === stops.length ? rows : undefined;
    }
    return {
      name: list.name,
      count: list.count,
      keyOf: ({ orderKey }) => [orderKey],
      read: (range) => readWhole(() => list.read(range), rowsAt),
    };
  },
);
