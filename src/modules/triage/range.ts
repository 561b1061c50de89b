import type { Context } from '../../api/context.js';
import { sql, type Sql } from '../../db/sql.js';
import { END_KEY, START_KEY, WITH_ORDERS } from './ends.js';

/** The cause lies after the start, and at or before the end. */
export interface OrderRange {
  startOrderId: number;
  endOrderId: number;
  startValue: string;
  endValue: string;
}

/** The overlap of its indicators' ranges. Null if they have no order in common, since no one order explains them all. */
export async function rangeOf({ read }: Context, regression: { id: number }): Promise<OrderRange | null> {
  const firstBy = (order: Sql): Sql => sql`(SELECT * FROM ends ORDER BY ${order}, id LIMIT 1)`;
  const [range] = await read<OrderRange>(sql`
    WITH ends AS (
      SELECT indicator.id, start_order_id, end_order_id, first.value AS start_value, last.value AS end_value,
        ${START_KEY} AS start_key, ${END_KEY} AS end_key
      FROM ${WITH_ORDERS} JOIN indicator ON field_change_id = field_change.id WHERE regression_id = ${regression.id}
    )
    SELECT latest.start_order_id AS "startOrderId", latest.start_value AS "startValue",
      earliest.end_order_id AS "endOrderId", earliest.end_value AS "endValue"
    FROM ${firstBy(sql`start_key DESC`)} latest JOIN ${firstBy(sql`end_key`)} earliest ON latest.start_key < earliest.end_key`);
  return range ?? null;
}
