// A field change's two orders. One that has been moved to a branch counts where it was, as if its runs had been deleted.
import { placeOnMainLine } from '../../db/main-line.js';
import { sql } from '../../db/sql.js';

export const WITH_ORDERS = sql`
  field_change JOIN "order" first ON first.id = start_order_id JOIN "order" last ON last.id = end_order_id`;

export const START_KEY = placeOnMainLine(sql`first.sort_key`);

export const END_KEY = placeOnMainLine(sql`last.sort_key`);

/** What a person has said of a commit that is not on the main line must hide no change there. */
export const BEARS_ON_MAIN_LINE = sql`(last.branch IS NULL OR NOT field_change.is_touched)`;
