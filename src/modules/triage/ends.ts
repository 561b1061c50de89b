// A field change's two orders. One that has been moved to a branch counts where it was, as if its runs had been deleted.
import { branchKey, onMainLine, placeOnMainLine } from '../../db/main-line.js';
import { sql, type Sql } from '../../db/sql.js';

export const WITH_ORDERS = sql`
  field_change JOIN "order" first ON first.id = start_order_id JOIN "order" last ON last.id = end_order_id`;

export const START_KEY = placeOnMainLine(sql`first.sort_key`);

export const END_KEY = placeOnMainLine(sql`last.sort_key`);

/** The condition that `END_KEY` is at or after a key of the main line, in a form that passes over older changes unread. */
export function endsFrom(suiteId: number, key: string): Sql {
  const orders = sql`SELECT id FROM "order" WHERE suite_id = ${suiteId}`;
  return sql`end_order_id = ANY(ARRAY(
    ${orders} AND sort_key >= ${key} AND ${onMainLine(sql`sort_key`)} UNION ALL ${orders} AND sort_key >= ${branchKey(key)}))`;
}

/** What a person has said of a commit that is not on the main line must hide no change there. */
export const BEARS_ON_MAIN_LINE = sql`(last.branch IS NULL OR NOT field_change.is_touched)`;
