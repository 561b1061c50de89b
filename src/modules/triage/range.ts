import type { Context } from '../../api/context.js';
import { sql, type Sql } from '../../db/sql.js';
import { END_KEY, START_KEY, WITH_ORDERS } from './ends.js';
import { IS_DRIFT } from './field-change.js';

/** The cause lies after the start, and at or before the end. */
export interface OrderRange {
  startOrderId: number;
  endOrderId: number;
  startValue: string;
  endValue: string;
  /** It is the stretch of a drift, so neither end is a suspect. */
  isDrift: boolean;
}

/**
 * The overlap of its steps' ranges. A drift's ends are only estimates, so drifts give the stretch that they cover
 * together, and never narrow a range. Null if no one order explains them all.
 */
export async function rangeOf({ read }: Context, regression: { id: number }): Promise<OrderRange | null> {
  const firstBy = (order: Sql): Sql => sql`(SELECT * FROM ends ORDER BY is_drift, ${order}, id LIMIT 1)`;
  const [range] = await read<OrderRange>(sql`
    WITH ends AS (
      SELECT indicator.id, start_order_id, end_order_id, first.value AS start_value, last.value AS end_value,
        ${START_KEY} AS start_key, ${END_KEY} AS end_key, ${IS_DRIFT} AS is_drift
      FROM ${WITH_ORDERS} JOIN indicator ON field_change_id = field_change.id WHERE regression_id = ${regression.id}
    )
    SELECT since.start_order_id AS "startOrderId", since.start_value AS "startValue",
      till.end_order_id AS "endOrderId", till.end_value AS "endValue", since.is_drift AS "isDrift"
    FROM ${firstBy(sql`CASE WHEN is_drift THEN start_key END, start_key DESC`)} since
      JOIN ${firstBy(sql`CASE WHEN is_drift THEN end_key END DESC, end_key`)} till ON since.start_key < till.end_key
    WHERE NOT EXISTS (SELECT FROM ends WHERE start_key >= till.end_key OR end_key <= since.start_key)`);
  return range ?? null;
}
