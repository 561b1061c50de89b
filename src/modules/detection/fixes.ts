import type { Transaction } from '../../db/client.js';
import { sql } from '../../db/sql.js';
import { hasRecovered, type Sequel } from '../../stats/detect/recovery.js';
import { editRegression } from '../triage/actions.js';
import type { Evidence } from '../triage/field-change.js';
import { DETECTOR } from '../triage/history.js';
import { IS_OPEN } from '../triage/open-states.js';
import { type Regression, REGRESSION_COLUMNS } from '../triage/regressions.js';

const REGRESSIONS_PER_READ = 100;

/** The later changes in the series of the field change `own`. */
const SEQUELS = sql`
  field_change later JOIN "order" ON "order".id = later.end_order_id
  WHERE (later.test_id, later.machine_id, later.metric_id) = (own.test_id, own.machine_id, own.metric_id)
    AND later.evidence IS NOT NULL AND (later.evidence -> 'isOver') IS NULL AND branch IS NULL
    AND sort_key > (SELECT sort_key FROM "order" WHERE id = own.end_order_id)`;

const OWN_CHANGES = sql`indicator JOIN field_change own ON own.id = field_change_id`;

interface Indicator {
  regressionId: number;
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
  // Once a person has had the last word on a fix, it stands. Nor is there one while a series has not gone back at all.
  const candidates = await tx.$queryRaw<Regression[]>`
    SELECT ${REGRESSION_COLUMNS} FROM regression
    WHERE id = ANY(${regressionIds}::int[]) AND (state_before_fix IS NOT NULL OR (
      ${IS_OPEN} AND NOT was_fixed AND NOT EXISTS (
        SELECT FROM ${OWN_CHANGES} WHERE regression_id = regression.id AND (own.evidence -> 'isOver') IS NULL
          AND NOT EXISTS (SELECT FROM ${SEQUELS} AND later.new_value <> later.old_value
            AND (later.new_value > later.old_value) <> (own.new_value > own.old_value) OFFSET 0)
        OFFSET 0)))
    ORDER BY id`;
  const fixed = await fixedAmong(tx, candidates);
  const changed: number[] = [];
  for (const regression of candidates) {
    const { id, state, stateBeforeFix } = regression;
    const wasFixed = fixed.has(id);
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

/** The ids of those that have indicators, and whose indicators have all recovered. */
async function fixedAmong(tx: Transaction, regressions: readonly Regression[]): Promise<Set<number>> {
  const verdicts = new Map<number, boolean>();
  for (let i = 0; i < regressions.length; i += REGRESSIONS_PER_READ) {
    const ids = regressions.slice(i, i + REGRESSIONS_PER_READ).map(({ id }) => id);
    const indicators = await tx.$queryRaw<Indicator[]>`
      SELECT regression_id AS "regressionId", old_value AS "oldValue", new_value AS "newValue", evidence,
        (SELECT min_change FROM metric WHERE id = metric_id) AS "minChange",
        (SELECT jsonb_agg(later.evidence || jsonb_build_object('oldValue', later.old_value, 'newValue', later.new_value) ORDER BY sort_key)
          FROM ${SEQUELS}) AS sequels
      FROM ${OWN_CHANGES} WHERE regression_id = ANY(${ids}::int[])`;
    for (const { regressionId, evidence, sequels, minChange, ...levels } of indicators) {
      const isBack = evidence?.isOver ?? hasRecovered({ ...evidence, ...levels }, sequels ?? [], minChange);
      verdicts.set(regressionId, isBack && verdicts.get(regressionId) !== false);
    }
  }
  return new Set([...verdicts.keys()].filter((id) => verdicts.get(id)));
}
