// How much a change matters. Migration 0013 has `factor_between`, and the triggers that keep a regression's impact.
import type { Transaction } from '../../db/client.js';
import type { SortColumn } from '../../db/paging/keyset.js';
import { sql, type Sql } from '../../db/sql.js';
import { directionOf, FACTOR, FIELD_CHANGE_COLUMNS, type FieldChange, IS_WORSE } from './field-change.js';

// Just under the factor that stands for a step from, to or across zero.
const MAX_RATIO = 9e299;

/** Puts changes for the worse before the others, and the largest of each first. It leaves ties. */
export const WORST_FIRST = sql`${IS_WORSE} DESC, ${FACTOR} DESC`;

/** The same sequence as `WORST_FIRST` if descending, for a list. */
export function byImpact(descending: boolean): SortColumn<FieldChange>[] {
  return [
    { column: sql`${IS_WORSE}::int`, of: (change) => Number(isWorse(change)), descending },
    { column: FACTOR, of: ({ factor }) => String(factor), isFloat: true, descending },
  ];
}

const isWorse = (change: FieldChange): boolean => directionOf(change) === 'regression';

export function worstOf(changes: readonly FieldChange[]): FieldChange {
  return changes.reduce((a, b) =>
    (Number(isWorse(b)) - Number(isWorse(a)) || b.factor - a.factor) > 0 ? b : a,
  );
}

/** For each regression, the worst of its indicators that meet a condition, and how many do. */
export function worstOfEach(
  tx: Transaction,
  indicators: Sql,
): Promise<(FieldChange & { regressionId: number; count: number })[]> {
  return tx.$queryRaw`
    SELECT ${FIELD_CHANGE_COLUMNS}, regression_id AS "regressionId", worst.count FROM (
      SELECT DISTINCT ON (regression_id) regression_id, field_change_id, count(*) OVER (PARTITION BY regression_id)::int AS count
      FROM indicator JOIN field_change ON field_change.id = field_change_id WHERE ${indicators}
      ORDER BY regression_id, ${WORST_FIRST}, field_change_id
    ) worst JOIN field_change ON field_change.id = field_change_id`;
}

export function worstRatioOf({ impact }: { impact: number }): number | null {
  return impact > 1 / MAX_RATIO && impact < MAX_RATIO ? impact : null;
}
