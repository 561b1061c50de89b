import type { Transaction } from './client.js';
import { jsonText, sql } from './sql.js';

/** Has what came from LNT follow a join, so that a later import and LNT's addresses find the one that is kept. */
export async function moveLntLinks(
  tx: Transaction,
  suiteId: number,
  kind: 'test' | 'machine' | 'change',
  pairs: readonly { kept: number; dropped: number }[],
): Promise<void> {
  const given = sql`json_to_recordset(${jsonText(pairs)}) AS given(kept int, dropped int)`;
  await tx.$executeRaw`
    UPDATE lnt_link SET target_id = kept FROM ${given} WHERE suite_id = ${suiteId} AND kind = ${kind} AND target_id = dropped`;
  if (kind !== 'change' || pairs.length === 0) return;

  // A regression's link lists its field changes by their ids here.
  await tx.$executeRaw`
    UPDATE lnt_link SET seen = jsonb_set(seen, '{indicators}', moved.ids) FROM (
      SELECT lnt_id, jsonb_agg(coalesce(kept, id::int) ORDER BY place) AS ids
      FROM lnt_link CROSS JOIN jsonb_array_elements_text(seen -> 'indicators') WITH ORDINALITY AS listed(id, place)
        LEFT JOIN ${given} ON dropped = id::int
      WHERE suite_id = ${suiteId} AND kind = 'regression' GROUP BY lnt_id HAVING count(kept) > 0
    ) moved WHERE suite_id = ${suiteId} AND kind = 'regression' AND lnt_link.lnt_id = moved.lnt_id`;
}
