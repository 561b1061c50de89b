// What joining two tests and merging two machines have in common: two series become one.
import type { Transaction } from '../../db/client.js';
import { publish } from '../../db/events/publish.js';
import { moveLntLinks } from '../../db/lnt-links.js';
import { jsonText, sql, type Sql } from '../../db/sql.js';
import { noticeFixes } from '../detection/fixes.js';
import { retitle } from '../detection/grouping.js';
import type { Suite } from '../suites/suite.js';
import { type Author, recordIndicators } from '../triage/history.js';
import { regressionsOf } from '../triage/regressions.js';

const COLUMNS = { test: sql`test_id`, machine: sql`machine_id` };

/**
 * Selects the machines and the sort keys at which two histories overlap or meet. Elsewhere each is as it was, and
 * examining it could raise old changes unasked. `places` selects a machine, a sort key and whether it is the source's.
 */
export const seamsOf = (places: Sql): Sql => sql`
  SELECT machine_id, order_key FROM (
    SELECT *, lag(sides) OVER history AS before, lead(sides) OVER history AS after FROM (
      SELECT machine_id, order_key, bit_or(CASE WHEN is_source THEN 1 ELSE 2 END) AS sides
      FROM (${places}) place(machine_id, order_key, is_source) GROUP BY 1, 2
    ) stop WINDOW history AS (PARTITION BY machine_id ORDER BY order_key)
  ) stop WHERE sides = 3 OR sides <> before OR sides <> after`;

/** Gives one test's or machine's field changes to another, and brings their regressions up to date. */
export async function joinFieldChanges(
  tx: Transaction,
  by: Author,
  suite: Suite,
  owner: keyof typeof COLUMNS,
  sourceId: number,
  targetId: number,
): Promise<void> {
  const column = COLUMNS[owner];
  const regressions = await regressionsOf(tx, sql`${column} IN (${sourceId}, ${targetId})`);
  await foldTwins(
    tx,
    by,
    suite,
    sql`source.${column} = ${sourceId} AND target.${column} = ${targetId}`,
    COLUMNS[owner === 'test' ? 'machine' : 'test'],
  );
  await tx.$executeRaw`UPDATE field_change SET ${column} = ${targetId} WHERE ${column} = ${sourceId}`;
  await noticeFixes(tx, regressions);
  await announce(tx, suite, regressions);
}

/** Tells subscribers that the indicators of these regressions have other names now, as their titles may need. */
export async function announce(tx: Transaction, suite: Suite, regressionIds: number[]): Promise<void> {
  await retitle(tx, regressionIds);
  await publish(tx, 'regressionChanged', suite.id, regressionIds);
  await publish(tx, 'triageChanged', suite.id, [suite.id]);
}

/**
 * Keeps one field change where both sides have the same step, since the detector withdraws none that a person has
 * touched. A person's is preferred. Both stay if a person has ignored one and acted otherwise on the other.
 */
async function foldTwins(tx: Transaction, by: Author, suite: Suite, sides: Sql, shared: Sql): Promise<void> {
  const step = (row: Sql): Sql => sql`
    (${row}.${shared}, ${row}.metric_id, ${row}.start_order_id, ${row}.end_order_id, ${row}.new_value > ${row}.old_value)`;
  const rank = (row: Sql): Sql => sql`(${row}.is_touched, ${row}.evidence IS NULL)`;
  const [source, target] = [sql`source`, sql`target`];
  const twins = await tx.$queryRaw<{ kept: number; dropped: number }[]>`
    SELECT DISTINCT ON (target_id) CASE WHEN source_wins THEN source_id ELSE target_id END AS kept,
      CASE WHEN source_wins THEN target_id ELSE source_id END AS dropped
    FROM (
      SELECT DISTINCT ON (source.id) source.id AS source_id, target.id AS target_id, ${rank(source)} > ${rank(target)} AS source_wins
      FROM field_change source JOIN field_change target ON ${step(source)} = ${step(target)}
      WHERE ${sides} AND (source.is_ignored = target.is_ignored OR NOT (source.is_touched AND target.is_touched))
      ORDER BY source.id, target.id
    ) pair ORDER BY target_id, source_id`;
  const given = sql`json_to_recordset(${jsonText(twins)}) AS given(kept int, dropped int)`;
  await tx.$executeRaw`
    UPDATE indicator SET field_change_id = kept FROM ${given}
    WHERE field_change_id = dropped AND (SELECT is_touched FROM field_change WHERE id = dropped)
      AND NOT EXISTS (SELECT FROM indicator own WHERE own.field_change_id = kept AND own.regression_id = indicator.regression_id)`;
  await recordIndicators(
    tx,
    by,
    'indicators_removed',
    sql`field_change_id IN (SELECT dropped FROM ${given})`,
  );
  await moveLntLinks(tx, suite.id, 'change', twins);
  await tx.$executeRaw`DELETE FROM field_change USING ${given} WHERE id = dropped`;
}
