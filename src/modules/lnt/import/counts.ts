import { onlyRow, sql, type Sql } from '../../../db/sql.js';
import { type Kind, linksOf } from '../links.js';
import type { Counted, Task } from './task.js';

/** How much of what came from LNT is here now. What has been joined or merged here still counts one by one. */
export async function countHere({
  context,
  suite,
}: Pick<Task, 'context' | 'suite'>): Promise<Record<Counted, number>> {
  const targets = (kind: Kind): Sql => sql`(SELECT target_id FROM ${linksOf(suite, kind)})`;
  const count = (table: Sql, kind: Kind): Sql =>
    sql`(SELECT count(*)::int FROM ${linksOf(suite, kind)} AND target_id IN (SELECT id FROM ${table}))`;
  return onlyRow(
    await context.db.query<Record<Counted, number>>(sql`
      SELECT ${count(sql`machine`, 'machine')} AS machines,
        (SELECT count(*)::int FROM "order" WHERE id IN ${targets('order')}) AS orders,
        ${count(sql`test`, 'test')} AS tests, ${count(sql`run`, 'run')} AS runs,
        (SELECT coalesce(sum((SELECT sum(sample_count) FROM measurement WHERE run_id = target_id)), 0)::float8
          FROM ${linksOf(suite, 'run')}) AS samples,
        (SELECT count(*)::int FROM run_profile WHERE run_id IN ${targets('run')}) AS profiles,
        (SELECT count(*)::int FROM "order" WHERE tag IS NOT NULL AND id IN ${targets('baseline')}) AS baselines,
        ${count(sql`field_change`, 'change')} AS "field changes", ${count(sql`regression`, 'regression')} AS regressions`),
  );
}

/** Names the runs by which the two sides differ, though nothing failed. */
export async function noteDeletedRuns(
  { context, suite, omissions }: Task,
  goneFromLnt: ReadonlyMap<number, unknown>,
): Promise<void> {
  const rows = await context.db.query<{ lntId: number; isHere: boolean }>(sql`
    SELECT lnt_id AS "lntId", EXISTS (SELECT FROM run WHERE id = target_id) AS "isHere"
    FROM ${linksOf(suite, 'run')} ORDER BY lnt_id`);
  for (const { lntId, isHere } of rows) {
    if (isHere !== goneFromLnt.has(lntId)) continue;
    const reason = isHere
      ? 'Runs that LNT no longer has, which stay here'
      : 'Runs that were removed here, which stay so';
    omissions.add(reason, `run ${lntId}`);
  }
}
