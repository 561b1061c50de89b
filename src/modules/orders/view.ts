// A view is the history that leads to an order: the main line up to some point, and then a branch's orders.
import type { Context } from '../../api/context.js';
import type { OptionalText } from '../../api/filter.js';
import { isOnMainLine, onMainLine, placeOnMainLine } from '../../db/main-line.js';
import { sql, type Sql } from '../../db/sql.js';
import { missing, type Suite } from '../suites/suite.js';
import { branchIn, type Order } from './order.js';

export interface BranchView {
  /** The nearest ancestor on the main line, if one is stored. */
  baseId: number | null;
  baseKey: string | null;
  /** The sort keys of the orders after it, oldest first. */
  keys: string[];
}

export const MAIN_LINE = 'main line';

export type View = BranchView | typeof MAIN_LINE;

/** How many of a branch's newest orders are looked through for its head. */
const HEAD_CANDIDATES = 50;

/** The condition that a column of sort keys is in a view. */
export function inView(view: View, column: Sql): Sql {
  if (view === MAIN_LINE) return onMainLine(column);
  // As text, so that the reads of several views can go as one statement.
  return sql`(${column} <= ${view.baseKey ?? ''} OR ${column} = ANY(string_to_array(${view.keys.join()}, ',')))`;
}

/** The id of a branch's newest order. A machine that lags behind may bring an older commit last, which is passed over. */
export function headIdOf(suiteId: number, branch: string): Sql {
  return sql`(
    WITH newest AS (
      SELECT id, value, sort_key, arrival, ancestors FROM "order" WHERE suite_id = ${suiteId} AND branch = ${branch}
      ORDER BY arrival DESC LIMIT ${HEAD_CANDIDATES})
    SELECT id FROM newest older ORDER BY EXISTS (
      SELECT FROM newest WHERE newest.id <> older.id
        AND CASE WHEN ancestors = '{}' THEN sort_key > older.sort_key ELSE older.value = ANY(ancestors) END
    ), arrival DESC LIMIT 1)`;
}

/** An order that came with no ancestors follows whatever sorts before it, on its branch and on the main line. */
async function viewUpTo({ read }: Context, headId: Sql): Promise<BranchView | undefined> {
  const [view] = await read<BranchView>(sql`
    WITH head AS (SELECT id, suite_id, branch, sort_key, ancestors FROM "order" WHERE id = ${headId}),
    listed AS (
      SELECT known.*, place FROM head, unnest(ancestors) WITH ORDINALITY ancestor(value, place), LATERAL (
        SELECT id, branch, sort_key FROM "order" WHERE suite_id = head.suite_id AND value = ancestor.value OFFSET 0) known
      UNION ALL
      SELECT earlier.* FROM head, LATERAL (
        SELECT id, branch, sort_key, 0 FROM "order"
        WHERE suite_id = head.suite_id AND branch = head.branch AND sort_key < head.sort_key
        UNION ALL (
          SELECT id, branch, sort_key, 1 FROM "order"
          WHERE suite_id = head.suite_id AND sort_key < ${placeOnMainLine(sql`head.sort_key`)}
          ORDER BY sort_key DESC LIMIT 1)
      ) earlier WHERE ancestors = '{}'),
    base AS (SELECT * FROM listed WHERE branch IS NULL ORDER BY place, sort_key DESC LIMIT 1)
    SELECT base.id AS "baseId", base.sort_key AS "baseKey", ARRAY(
      SELECT sort_key FROM listed WHERE branch IS NOT NULL AND (place < base.place OR base.id IS NULL)
      UNION SELECT head.sort_key ORDER BY 1) AS keys
    FROM head LEFT JOIN base ON TRUE`);
  return view;
}

/** The view that an order is read in. That of an order on a branch ends with it. */
export async function viewAt(
  context: Context,
  { id, sortKey }: Pick<Order, 'id' | 'sortKey'>,
): Promise<View> {
  if (isOnMainLine(sortKey)) return MAIN_LINE;
  return (await viewUpTo(context, sql`${id}`)) ?? { baseId: null, baseKey: null, keys: [] };
}

export const findView = (
  context: Context,
  suiteId: number,
  branch: string,
): Promise<BranchView | undefined> => viewUpTo(context, headIdOf(suiteId, branch));

export const noSuchBranch = (suite: Suite, name: string): never => missing(suite, 'branch named', name);

/** The view that a `branch` argument asks for. */
export async function getView(context: Context, suite: Suite, name: OptionalText): Promise<View> {
  const branch = branchIn(suite, name);
  if (branch === null) return MAIN_LINE;
  return (await findView(context, suite.id, branch)) ?? noSuchBranch(suite, branch);
}
