import type { Transaction } from '../../db/client.js';
import { hasRecovered, type Sequel } from '../../stats/detect/recovery.js';
import { editRegression } from '../triage/actions.js';
import type { Evidence } from '../triage/field-change.js';
import { DETECTOR } from '../triage/history.js';
import { type Regression, REGRESSION_COLUMNS } from '../triage/regressions.js';

interface Indicator {
  oldValue: number;
  newValue: number;
  /** Null if a person made it. */
  evidence: Evidence | null;
  minChange: number;
  sequels: Sequel[] | null;
}

/**
 * Marks as fixed those of these regressions whose series are all back at their old levels, and gives its earlier state
 * back to one whose fix has been withdrawn. Gives those it changed.
 */
export async function noticeFixes(tx: Transaction, regressionIds: readonly number[]): Promise<number[]> {
  // Once a person has had the last word on a fix, it stands.
  const candidates = await tx.$queryRaw<Regression[]>`
    SELECT ${REGRESSION_COLUMNS} FROM regression
    WHERE id = ANY(${regressionIds}::int[])
      AND (state_before_fix IS NOT NULL OR (state IN ('detected', 'staged', 'active') AND NOT was_fixed))`;
  const changed: number[] = [];
  for (const regression of candidates) {
    const { id, state, stateBeforeFix } = regression;
    const wasFixed = await isFixed(tx, id);
    if (wasFixed === (stateBeforeFix !== null)) continue;
    await editRegression(tx, DETECTOR, regression, {
      state: stateBeforeFix ?? 'detected_fixed',
      stateBeforeFix: wasFixed ? state : null,
      wasFixed,
    });
    changed.push(id);
  }
  return changed;
}

async function isFixed(tx: Transaction, regressionId: number): Promise<boolean> {
  // Nothing is sent unless every series has changed since, which is rare.
  const indicators = await tx.$queryRaw<Indicator[]>`
    WITH indicators AS (
      SELECT old_value AS "oldValue", new_value AS "newValue", evidence,
        (SELECT min_change FROM metric WHERE id = metric_id) AS "minChange",
        (SELECT jsonb_agg(later.evidence || jsonb_build_object('oldValue', later.old_value, 'newValue', later.new_value) ORDER BY sort_key)
          FROM field_change later JOIN "order" ON "order".id = later.end_order_id
          WHERE (later.test_id, later.machine_id, later.metric_id) = (own.test_id, own.machine_id, own.metric_id)
            AND later.evidence IS NOT NULL AND (later.evidence -> 'isOver') IS NULL AND branch IS NULL
            AND sort_key > (SELECT sort_key FROM "order" WHERE id = own.end_order_id)
        ) AS sequels
      FROM indicator JOIN field_change own ON own.id = field_change_id WHERE regression_id = ${regressionId}
    )
    SELECT * FROM indicators WHERE NOT EXISTS (SELECT FROM indicators WHERE sequels IS NULL AND (evidence -> 'isOver') IS NULL)`;
  return (
    indicators.length > 0 &&
    indicators.every(
      ({ evidence, sequels, minChange, ...levels }) =>
        evidence?.isOver ?? hasRecovered({ ...evidence, ...levels }, sequels ?? [], minChange),
    )
  );
}
