import DataLoader from 'dataloader';
import type { Context } from '../../api/context.js';
import { perRequest } from '../../api/loader.js';
import { batchOptions } from '../../db/meter.js';
import { jsonb, sql } from '../../db/sql.js';
import type { Order } from './order.js';
import { MAIN_LINE, viewAt } from './view.js';

type Place = Pick<Order, 'suiteId' | 'sortKey'>;

const loaderFor = perRequest(
  (context) =>
    new DataLoader((orders: readonly Place[]) => rank(context, orders), batchOptions(context.budget)),
);

/** An order's rank in its view, from 0. It is counted, not stored, so that inserting an order rewrites no other. */
export async function ordinalOf(context: Context, order: Order): Promise<number> {
  const view = await viewAt(context, order);
  if (view === MAIN_LINE) return loaderFor(context).load(order);
  const base =
    view.baseKey === null ? -1 : await loaderFor(context).load({ ...order, sortKey: view.baseKey });
  return base + view.keys.filter((key) => key <= order.sortKey).length;
}

async function rank({ db }: Context, orders: readonly Place[]): Promise<number[]> {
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
