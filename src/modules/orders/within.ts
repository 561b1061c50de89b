import type { Context } from '../../api/context.js';
import type { List } from '../../db/paging/list.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { sql } from '../../db/sql.js';
import { type Order, ORDER_COLUMNS } from './order.js';
import { loadOrder } from './service.js';
import { inView, viewAt } from './view.js';

/** The orders after the start that lead to the end, and the end itself, oldest first. */
export async function ordersWithin(
  context: Context,
  range: { startOrderId: number; endOrderId: number },
): Promise<List<Order>> {
  const [start, end] = await Promise.all([
    loadOrder(context, range.startOrderId),
    loadOrder(context, range.endOrderId),
  ]);
  return sqlList<Order>(context.read, {
    name: `orders within ${start.id} ${end.id}`,
    select: ORDER_COLUMNS,
    from: sql`"order"`,
    where: [
      sql`suite_id = ${end.suiteId} AND sort_key > ${start.sortKey} AND sort_key <= ${end.sortKey}`,
      inView(await viewAt(context, end), sql`sort_key`),
    ],
    sort: [{ column: sql`sort_key`, of: (order) => order.sortKey }],
  });
}
