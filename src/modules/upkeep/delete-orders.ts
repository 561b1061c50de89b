import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import type { Transaction } from '../../db/client.js';
import { publish } from '../../db/events/publish.js';
import { requestAnalysis } from '../../db/jobs/pending-analysis.js';
import { placeOnMainLine } from '../../db/main-line.js';
import { jsonb, sql, type Sql } from '../../db/sql.js';
import type { Order } from '../orders/order.js';
import { lockOrder, type OrderAddress } from '../orders/service.js';
import { noSuchBranch } from '../orders/view.js';
import { removalOf, removeRuns } from '../runs/remove.js';
import { alterSuite, noSuchSuite } from '../suites/service.js';
import { orderFieldsOf, type Suite } from '../suites/suite.js';
import { type Author, authorOf, recordIndicators } from '../triage/history.js';
import { regressionsOf } from '../triage/regressions.js';

type Doomed = Pick<Order, 'id' | 'uuid'>;

export const deleteOrder = requires('manage', async (context, suiteName: string, address: OrderAddress) => {
  const [order] = await deleteOrders(context, suiteName, async (tx, suite): Promise<[Doomed]> => [
    await lockOrder(tx, suite, address),
  ]);
  return order;
});

/** Deletes all the orders on a branch, also those that a force-push has dropped from its view. */
export const deleteBranch = requires('manage', (context, suiteName: string, name: string) =>
  deleteOrders(context, suiteName, async (tx, suite) => {
    const orders = await tx.order.findMany({
      where: { suiteId: suite.id, branch: name },
      select: { id: true, uuid: true },
      orderBy: { sortKey: 'asc' },
    });
    return orders.length > 0 ? orders : noSuchBranch(suite, name);
  }),
);

// It has the suite to itself. A submission locks its machine before its order, and any machine may be about to join these.
function deleteOrders<Orders extends Doomed[]>(
  context: Context,
  suiteName: string,
  find: (tx: Transaction, suite: Suite) => Promise<Orders>,
): Promise<Orders> {
  return alterSuite(context, suiteName, async (tx, stored) => {
    const suite = stored ?? noSuchSuite(suiteName);
    const orders = await find(tx, suite);
    const ids = orders.map(({ id }) => id);

    const machines = await tx.$queryRaw<{ machineId: number; runIds: number[]; keys: string[] }[]>`
      SELECT machine_id AS "machineId", array_agg(id) AS "runIds", array_agg(DISTINCT order_key) AS keys
      FROM run WHERE order_id = ANY(${ids}::int[]) GROUP BY 1 ORDER BY 1`;
    for (const { machineId, runIds, keys } of machines) {
      await removeRuns(tx, machineId, runIds, removalOf(context, 'deleted'));
      for (const orderKey of keys) await requestAnalysis(tx, { machineId, orderKey });
    }
    // Also for the runs that were in the trash already.
    const names = { field_names: orderFieldsOf(suite).map(({ name }) => name) };
    await tx.$executeRaw`
      UPDATE trashed_run SET deleted_order = (SELECT to_jsonb("order") FROM "order" WHERE id = order_id) || ${jsonb(names)}
      WHERE order_id = ANY(${ids}::int[])`;

    await releaseFieldChanges(tx, authorOf(context), suite, ids);
    await tx.$executeRaw`DELETE FROM "order" WHERE id = ANY(${ids}::int[])`;
    return orders;
  });
}

/** Moves the field changes that people have touched off these orders. The detector's own go with them. */
async function releaseFieldChanges(tx: Transaction, by: Author, suite: Suite, ids: number[]): Promise<void> {
  const affected = sql`(start_order_id = ANY(${ids}::int[]) OR end_order_id = ANY(${ids}::int[]))`;
  const regressions = await regressionsOf(tx, affected);

  /** The nearest order that stays, to one side of the row `doomed`, on its own line or on the main one. */
  const nearest = (side: 'before' | 'after', line: 'own' | 'main'): Sql => {
    const [beyond, direction] = side === 'after' ? [sql`>`, sql`ASC`] : [sql`<`, sql`DESC`];
    const key = line === 'own' ? sql`doomed.sort_key` : placeOnMainLine(sql`doomed.sort_key`);
    return sql`(
      SELECT id FROM "order" WHERE suite_id = ${suite.id} AND sort_key ${beyond} ${key} AND id <> ALL(${ids}::int[])
        AND branch IS NOT DISTINCT FROM ${line === 'own' ? sql`doomed.branch` : sql`NULL`}
      ORDER BY sort_key ${direction} LIMIT 1)`;
  };
  // A range widens if it can. An end never leaves its branch to span part of the main line, where it would hide changes.
  await tx.$executeRaw`
    WITH stand_in AS MATERIALIZED (
      SELECT id,
        coalesce(${nearest('before', 'own')}, ${nearest('before', 'main')}, ${nearest('after', 'own')}) AS for_start,
        coalesce(${nearest('after', 'own')}, ${nearest('before', 'own')}) AS for_end
      FROM "order" doomed WHERE id = ANY(${ids}::int[]) AND id IN (
        SELECT unnest(ARRAY[start_order_id, end_order_id]) FROM field_change WHERE is_touched AND ${affected})
    ), moved AS (
      SELECT field_change.id, CASE WHEN first.id IS NULL THEN start_order_id ELSE first.for_start END AS start_id,
        CASE WHEN last.id IS NULL THEN end_order_id ELSE last.for_end END AS end_id
      FROM field_change
        LEFT JOIN stand_in first ON first.id = start_order_id LEFT JOIN stand_in last ON last.id = end_order_id
      WHERE is_touched AND ${affected}
    )
    UPDATE field_change SET start_order_id = coalesce(start_id, end_id), end_order_id = coalesce(end_id, start_id)
    FROM moved WHERE field_change.id = moved.id AND coalesce(start_id, end_id) IS NOT NULL`;
  await recordIndicators(tx, by, 'indicators_removed', affected);

  await publish(tx, 'triageChanged', suite.id, [suite.id]);
  await publish(tx, 'regressionChanged', suite.id, regressions);
}
