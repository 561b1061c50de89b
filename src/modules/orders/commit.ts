// What reports have said of an order's commit.
import type { Context } from '../../api/context.js';
import type { Transaction } from '../../db/client.js';
import { sql } from '../../db/sql.js';
import type { Commit } from '../../formats/report/commit.js';
import { commitUrl } from '../../formats/suite/repository.js';
import { loadSuite } from '../suites/service.js';
import type { Order } from './order.js';

/** What both APIs say of their fields. */
export const ABOUT = {
  commit: "What is known of an order's commit.",
  branch: 'The branch that it is on; null on the main line.',
  subject: 'The first line of its message.',
  author: "Its author's name.",
  time: 'When it was made.',
  url: "Its page in the suite's repository; null without one, or if the order's value is not a hash.",
  view: "Reads this branch's view: the main line up to the branch's base, and then the branch's own orders.",
};

/** Those past the nearest one on the main line matter only if that one is moved or deleted. */
const SPARE_ANCESTORS = 50;

/** Adds to a locked order what a report says of it. */
export async function storeCommit(tx: Transaction, order: Order, commit: Commit): Promise<void> {
  const { subject, author, time } = commit;
  const ancestors = order.branch === null ? [] : commit.ancestors;
  await tx.$executeRaw`
    UPDATE "order" SET subject = coalesce(${subject}, subject), author = coalesce(${author}, author),
      commit_time = coalesce(${time?.toISOString() ?? null}::timestamptz, commit_time),
      ancestors = CASE WHEN given = '{}' THEN ancestors ELSE given[:${SPARE_ANCESTORS} + coalesce((
        SELECT place::int FROM unnest(given) WITH ORDINALITY ancestor(value, place) WHERE EXISTS (
          SELECT FROM "order" WHERE suite_id = ${order.suiteId} AND value = ancestor.value AND branch IS NULL OFFSET 0)
        ORDER BY place LIMIT 1), cardinality(given))] END
    FROM (SELECT ${ancestors}::text[] AS given) sent WHERE id = ${order.id}`;
}

/** As a report would give it; nothing if no report has. */
export async function commitOf({ read }: Context, order: Order): Promise<Commit | undefined> {
  const { branch, subject, author, commitTime: time } = order;
  if ((branch ?? subject ?? author ?? time) === null) return undefined;
  const [row] = await read<Pick<Commit, 'ancestors'>>(
    sql`SELECT ancestors FROM "order" WHERE id = ${order.id}`,
  );
  return { branch, subject, author, time, ancestors: row?.ancestors ?? [] };
}

export const urlOf = async (context: Context, { suiteId, value }: Order): Promise<string | null> =>
  commitUrl((await loadSuite(context, suiteId)).repository, value);
