import { requires } from '../../api/authorize.js';
import { invalid } from '../../api/errors.js';
import { MAX_PAGE_SIZE } from '../../api/page.js';
import { sql, type Sql } from '../../db/sql.js';
import type { Order } from '../orders/order.js';
import { loadOrder } from '../orders/service.js';
import { viewAt } from '../orders/view.js';
import { loadMetric, loadSuite } from '../suites/service.js';
import { mediansAt } from './medians/chosen.js';
import { type Stop, stopsOf } from './stops.js';

export const NEARBY = { byDefault: 5, most: 50, mostWithin: 30 };

/** Two orders in one series. A field change is one. */
export type Stretch = Record<
  'suiteId' | 'machineId' | 'metricId' | 'testId' | 'startOrderId' | 'endOrderId',
  number
>;

export interface NearbyPoint {
  side: 'before' | 'within' | 'after';
  order: Order;
  timestamp: Date;
  value: number;
}

/** The series' medians at `count` orders up to a stretch's start, at some within it, and at `count` from its end on. */
export const pointsNear = requires(
  'read',
  async (context, stretch: Stretch, count: number): Promise<NearbyPoint[]> => {
    if (count < 1 || count > NEARBY.most)
      throw invalid(`'count' is ${count}, and must be from 1 to ${NEARBY.most}`);
    const { machineId, metricId, testId } = stretch;
    const [suite, metric, start, end] = await Promise.all([
      loadSuite(context, stretch.suiteId),
      loadMetric(context, metricId),
      loadOrder(context, stretch.startOrderId),
      loadOrder(context, stretch.endOrderId),
    ]);
    const view = await viewAt(context, end);
    const having = sql`bool_or(EXISTS (SELECT FROM measurement WHERE run_id = run.id AND test_id = ${testId} OFFSET 0))`;
    const find = (from: 'first' | 'last', where: Sql, limit: number): Promise<Stop[]> =>
      stopsOf(context, from, { machineId, metricId, view, where, having, limit });
    const [before, between, after] = await Promise.all([
      find('last', sql`order_key <= ${start.sortKey} AND order_key < ${end.sortKey}`, count),
      find('first', sql`order_key > ${start.sortKey} AND order_key < ${end.sortKey}`, MAX_PAGE_SIZE),
      find('first', sql`order_key >= ${end.sortKey}`, count),
    ]);
    const stride = Math.ceil(between.length / NEARBY.mostWithin);
    const stops = [...before, ...between.filter((_, i) => i % stride === 0), ...after];

    const [medians, orders] = await Promise.all([
      mediansAt(context, { suite, machineId, metric, testIds: [testId] }, stops),
      Promise.all(stops.map(({ orderId }) => loadOrder.orNull(context, orderId))),
    ]);
    return stops.flatMap(({ startTime }, i): NearbyPoint[] => {
      const [value, order] = [medians[i]?.[0], orders[i]];
      const side = i < before.length ? 'before' : i < stops.length - after.length ? 'within' : 'after';
      return value == null || !order ? [] : [{ side, order, timestamp: startTime, value }];
    });
  },
);
