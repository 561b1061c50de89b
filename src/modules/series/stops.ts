import type { Context } from '../../api/context.js';
import { allOf, type Condition, sql, type Sql } from '../../db/sql.js';
import { inView, type View } from '../orders/view.js';

/** An order at which a machine measured a metric. */
export interface Stop {
  orderId: number;
  orderKey: string;
  /** All the machine's runs at the order, first submitted first. */
  runIds: number[];
  /** Grows whenever the measurements of these runs change tests. */
  edition: number;
  /** The latest start among them. */
  startTime: Date;
}

export interface StopRange {
  machineId: number;
  /** Without one, any run makes a stop. */
  metricId?: number;
  view: View;
  /** On `order_key`, which selects whole orders. */
  where?: Condition;
  /** On the order's runs together, such as `max(start_time)`. */
  having?: Condition;
  limit: number;
}

/** Selects the stops in a range, unsorted. */
export function selectStops({ machineId, metricId, view, where, having }: Omit<StopRange, 'limit'>): Sql {
  return sql`
    SELECT min(order_id) AS "orderId", order_key AS "orderKey", array_agg(id ORDER BY id) AS "runIds",
      sum(edition)::int AS edition, max(start_time) AS "startTime"
    FROM run WHERE ${allOf([sql`machine_id = ${machineId}`, inView(view, sql`order_key`), where])}
    GROUP BY order_key HAVING ${allOf([metricId !== undefined && sql`bool_or(${metricId} = ANY(metric_ids))`, having])}`;
}

/** The first or the last stops in a range, in the total order either way. */
export async function stopsOf({ read }: Context, end: 'first' | 'last', range: StopRange): Promise<Stop[]> {
  const stops = await read<Stop>(
    sql`${selectStops(range)} ORDER BY order_key ${end === 'first' ? sql`ASC` : sql`DESC`} LIMIT ${range.limit}`,
  );
  return end === 'first' ? stops : stops.toReversed();
}
