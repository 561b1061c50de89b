import type { Context } from '../../api/context.js';
import { sql } from '../../db/sql.js';
import { type Order, ORDER_COLUMNS } from './order.js';
import { findView, inView, type View, viewAt } from './view.js';

type Side = 'previous' | 'next';

export async function neighbourOf(context: Context, order: Order, side: Side): Promise<Order | undefined> {
  const view = await viewToward(context, order, side);
  if (!view) return undefined;
  const [beyond, nearest] = side === 'next' ? [sql`>`, sql`ASC`] : [sql`<`, sql`DESC`];
  const [neighbour] = await context.read<Order>(sql`
    SELECT ${ORDER_COLUMNS} FROM "order"
    WHERE suite_id = ${order.suiteId} AND sort_key ${beyond} ${order.sortKey} AND ${inView(view, sql`sort_key`)}
    ORDER BY sort_key ${nearest} LIMIT 1`);
  return neighbour;
}

/** Nothing follows an order that a force-push has dropped. */
async function viewToward(context: Context, order: Order, side: Side): Promise<View | undefined> {
  if (side === 'previous' || order.branch === null) return viewAt(context, order);
  const view = await findView(context, order.suiteId, order.branch);
  return view?.keys.includes(order.sortKey) ? view : undefined;
}
