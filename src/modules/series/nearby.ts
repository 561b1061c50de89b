import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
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

/** So that a test which has lately failed still has a latest value. */
const SEARCHED_FOR_LATEST = 5;

interface SeriesAround {
  start: Order;
  end: Order;
  find: (from: 'first' | 'last', where: Sql, limit: number) => Promise<Stop[]>;
  pointsAt: (stops: Stop[], sideOf: (index: number) => NearbyPoint['side']) => Promise<NearbyPoint[]>;
}

async function seriesAround(context: Context, stretch: Stretch): Promise<SeriesAround> {
  const { machineId, metricId, testId } = stretch;
  const [suite, metric, start, end] = await Promise.all([
    loadSuite(context, stretch.suiteId),
    loadMetric(context, metricId),
    loadOrder(context, stretch.startOrderId),
    loadOrder(context, stretch.endOrderId),
  ]);
  const view = await viewAt(context, end);
  const having = sql`bool_or(EXISTS (SELECT FROM measurement WHERE run_id = run.id AND test_id = ${testId} OFFSET 0))`;
  const find: SeriesAround['find'] = (from, where, limit) =>
    stopsOf(context, from, { machineId, metricId, view, where, having, limit });

  const pointsAt: SeriesAround['pointsAt'] = async (stops, sideOf) => {
    const [medians, orders] = await Promise.all([
      mediansAt(context, { suite, machineId, metric, testIds: [testId] }, stops),
      Promise.all(stops.map(({ orderId }) => loadOrder.orNull(context, orderId))),
    ]);
    return stops.flatMap(({ startTime }, i): NearbyPoint[] => {
      const [value, order] = [medians[i]?.[0], orders[i]];
      return value == null || !order ? [] : [{ side: sideOf(i), order, timestamp: startTime, value }];
    });
  };
  return { start, end, find, pointsAt };
}

/** The series' medians at `count` orders up to a stretch's start, at some within it, and at `count` from its end on. */
export const pointsNear = requires(
  'read',
  async (context, stretch: Stretch, count: number): Promise<NearbyPoint[]> => {
    if (count < 1 || count > NEARBY.most)
      throw invalid(`'count' is ${count}, and must be from 1 to ${NEARBY.most}`);
    const { start, end, find, pointsAt } = await seriesAround(context, stretch);
    const [before, between, after] = await Promise.all([
      find('last', sql`order_key <= ${start.sortKey} AND order_key < ${end.sortKey}`, count),
      find('first', sql`order_key > ${start.sortKey} AND order_key < ${end.sortKey}`, MAX_PAGE_SIZE),
      find('first', sql`order_key >= ${end.sortKey}`, count),
    ]);
    const stride = Math.ceil(between.length / NEARBY.mostWithin);
    const stops = [...before, ...between.filter((_, i) => i % stride === 0), ...after];
    return pointsAt(stops, (i) =>
      i < before.length ? 'before' : i < stops.length - after.length ? 'within' : 'after',
    );
  },
);

/** The series' last median, from a stretch's end on. */
export const latestPoint = requires(
  'read',
  async (context, stretch: Stretch): Promise<NearbyPoint | null> => {
    const { end, find, pointsAt } = await seriesAround(context, stretch);
    const stops = await find('last', sql`order_key >= ${end.sortKey}`, SEARCHED_FOR_LATEST);
    return (await pointsAt(stops, () => 'after')).at(-1) ?? null;
  },
);
