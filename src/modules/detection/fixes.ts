import type { Transaction } from '../../db/client.js';
import { hasRecovered } from '../../stats/detect/recovery.js';
import type { Regression } from '../triage/regressions.js';

interface Sequel {
  oldValue: number;
  newValue: number;
  minChange: number;
  isOver: boolean;
  /** Where each later change in the same series left it. */
  later: { level: number; noise: number }[] | null;
}

/**
 * Marks as fixed those of these regressions whose series are all back at their old levels, and gives its earlier state
 * back to one whose fix has been withdrawn. Gives those it changed.
 */
export async function noticeFixes(tx: Transaction, regressionIds: readonly number[]): Promise<number[]> {
  // Once a person has had the last word on a fix, it stands.
  const candidates = await tx.$queryRaw<Pick<Regression, 'id' | 'state' | 'stateBeforeFix'>[]>`
    SELECT id, state::text, state_before_fix::text AS "stateBeforeFix" FROM regression
    WHERE id = ANY(${regressionIds}::int[])
      AND (state_before_fix IS NOT NULL OR (state IN ('detected', 'staged', 'active') AND NOT was_fixed))`;
  const changed: number[] = [];
  for (const { id, state, stateBeforeFix } of candidates) {
    const wasFixed = await isFixed(tx, id);
    if (wasFixed === (stateBeforeFix !== null)) continue;
    await tx.regression.update({
      where: { id },
      data: { state: stateBeforeFix ?? 'detected_fixed', stateBeforeFix: wasFixed ? state : null, wasFixed },
    });
    changed.push(id);
  }
  return changed;
}

async function isFixed(tx: Transaction, regressionId: number): Promise<boolean> {
  // Nothing is sent unless every series has changed since, which is rare.
  const sequels = await tx.$queryRaw<Sequel[]>`
    WITH sequels AS (
      SELECT old_value AS "oldValue", new_value AS "newValue", (evidence -> 'isOver') IS NOT NULL AS "isOver",
        (SELECT min_change FROM metric WHERE id = metric_id) AS "minChange",
        (SELECT json_agg(json_build_object('level', later.new_value, 'noise', later.evidence -> 'noise'))
          FROM field_change later
          WHERE (later.test_id, later.machine_id, later.metric_id) = (own.test_id, own.machine_id, own.metric_id)
            AND later.evidence IS NOT NULL AND (later.evidence -> 'isOver') IS NULL
            AND (later.new_value > later.old_value) <> (own.new_value > own.old_value)
            AND (SELECT sort_key FROM "order" WHERE id = later.end_order_id) > (SELECT sort_key FROM "order" WHERE id = own.end_order_id)
        ) AS later
      FROM indicator JOIN field_change own ON own.id = field_change_id WHERE regression_id = ${regressionId}
    )
    SELECT * FROM sequels WHERE NOT EXISTS (SELECT FROM sequels WHERE later IS NULL AND NOT "isOver")`;
  return (
    sequels.length > 0 &&
    sequels.every(
      ({ minChange, isOver, later, ...change }) =>
        isOver || later?.some(({ level, noise }) => hasRecovered(change, level, { minChange, noise })),
    )
  );
}
