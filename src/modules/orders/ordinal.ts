import DataLoader from 'dataloader';
import type { Context } from '../../api/context.js';
import { perRequest } from '../../api/loader.js';
import { batchOptions } from '../../db/meter.js';
import { jsonb, sql } from '../../db/sql.js';
import type { Order } from './order.js';

const loaderFor = perRequest(
  (context) =>
    new DataLoader((orders: readonly Order[]) => rank(context, orders), batchOptions(context.budget)),
);

/** An order's rank, from 0. It is counted, not stored, so that inserting an order rewrites no other. */
export const ordinalOf = (context: Context, order: Order): Promise<number> => loaderFor(context).load(order);

async function rank({ db }: Context, orders: readonly Order[]): Promise<number[]> {
  const wanted = [...new Map(orders.map(({ suiteId, sortKey }) => [sortKey, { suiteId, sortKey }])).values()];
  // Counting the gap before each wanted order, and summing those, reads no stretch of the index twice.
  const rows = await db.query<{ sortKey: string; ordinal: number }>(sql`
    SELECT "sortKey", (sum(gap) OVER (PARTITION BY "suiteId" ORDER BY "sortKey"))::int AS ordinal
    FROM (
      SELECT "suiteId", "sortKey" COLLATE "C",
        lag("sortKey", 1, '') OVER (PARTITION BY "suiteId" ORDER BY "sortKey" COLLATE "C") AS previous
      FROM jsonb_to_recordset(${jsonb(wanted)}) AS given("suiteId" int, "sortKey" text)
    ) wanted
    CROSS JOIN LATERAL (
      SELECT count(*) AS gap FROM "order"
      WHERE suite_id = "suiteId" AND sort_key >= previous COLLATE "C" AND sort_key < "sortKey"
    ) counted`);
  const ordinals = new Map(rows.map(({ sortKey, ordinal }) => [sortKey, ordinal]));
  return orders.map(({ sortKey }) => ordinals.get(sortKey) ?? 0);
}
