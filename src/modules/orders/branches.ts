// A branch has no row of its own. It lasts as long as an order is on it.
import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid, notFound } from '../../api/errors.js';
import { readAll } from '../../db/paging/list.js';
import { sqlList, type SqlList } from '../../db/paging/sql-list.js';
import { type Condition, sql } from '../../db/sql.js';
import { readBranchName } from '../../formats/report/commit.js';
import { writeToSuite } from '../suites/service.js';
import type { Suite } from '../suites/suite.js';
import { branchIn, type Order, ORDER_COLUMNS } from './order.js';
import { placeOrder } from './place.js';
import { loadOrder, lockOrder, type OrderAddress } from './service.js';
import { findView, headIdOf } from './view.js';

export interface Branch {
  suiteId: number;
  name: string;
}

/** What both APIs say of their fields. */
export const ABOUT = {
  branch: 'A line of orders that is not on the main line.',
  head: 'Its newest order.',
  base: "The head's nearest ancestor on the main line; null if none is stored.",
  lastRunAt: 'The latest start among its runs; null if it has none.',
  move: 'Moves an order and its runs to a branch, or to the main line',
  target: "The branch's name, or null for the main line.",
};

function branchesOf({ read }: Context, { id }: Suite, which: Condition): SqlList<Branch> {
  return sqlList<Branch>(read, {
    name: `branches ${id}`,
    select: sql`${id}::int AS "suiteId", name`,
    from: sql`(SELECT branch AS name FROM "order" WHERE suite_id = ${id} AND branch IS NOT NULL GROUP BY 1) branches`,
    where: [which],
    sort: [{ column: sql`name`, of: (branch) => branch.name }],
  });
}

export const listBranches = requires('read', (context, suite: Suite) => branchesOf(context, suite, null));

export const findBranch = requires(
  'read',
  async (context, suite: Suite, name: string) =>
    (await readAll(branchesOf(context, suite, sql`name = ${name}`)))[0],
);

export async function headOf({ read }: Context, { suiteId, name }: Branch): Promise<Order> {
  const [head] = await read<Order>(sql`
    SELECT ${ORDER_COLUMNS} FROM "order" WHERE id = ${headIdOf(suiteId, name)}`);
  if (!head) throw notFound('The branch was deleted while it was being read');
  return head;
}

export async function lastRunOf({ read }: Context, { suiteId, name }: Branch): Promise<Date | undefined> {
  const [last] = await read<{ startTime: Date }>(sql`
    SELECT start_time AS "startTime" FROM "order" JOIN run ON order_id = "order".id
    WHERE "order".suite_id = ${suiteId} AND branch = ${name} ORDER BY 1 DESC LIMIT 1`);
  return last?.startTime;
}

export async function baseOf(context: Context, { suiteId, name }: Branch): Promise<Order | null> {
  const baseId = (await findView(context, suiteId, name))?.baseId;
  return baseId == null ? null : loadOrder(context, baseId);
}

export const moveOrder = requires(
  'manage',
  (context, suiteName: string, address: OrderAddress, target: unknown) =>
    writeToSuite(context, suiteName, async (tx, suite) => {
      if (target === undefined) throw invalid("Give 'branch': a branch's name, or null for the main line");
      const branch = branchIn(suite, target === null ? null : readBranchName(target, "'branch'"));
      return placeOrder(tx, suite, await lockOrder(tx, suite, address), { branch });
    }),
);
