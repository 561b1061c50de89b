// How much a change matters. Triggers keep a regression's `impact` (migration 0013) and a change's `severity` (0015).
import type { Transaction } from '../../db/client.js';
import type { SortColumn } from '../../db/paging/keyset.js';
import { sql, type Sql } from '../../db/sql.js';
import { FIELD_CHANGE_COLUMNS, type FieldChange } from './field-change.js';

// Just under the factor that stands for a step from, to or across zero.
const MAX_RATIO = 9e299;

/** If descending, it puts changes for the worse before the others, and the largest of each first. It leaves ties. */
export function byImpact(descending: boolean): SortColumn<FieldChange> {
  return {
    column: sql`field_change.severity`,
    of: ({ severity }) => String(severity),
    isFloat: true,
    descending,
  };
}

export function worstOf(changes: readonly FieldChange[]): FieldChange {
  return changes.reduce((a, b) => (b.severity > a.severity ? b : a));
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
      ORDER BY regression_id, severity DESC, field_change_id
    ) worst JOIN field_change ON field_change.id = field_change_id`;
}

export function worstRatioOf({ impact }: { impact: number }): number | null {
  return impact > 1 / MAX_RATIO && impact < MAX_RATIO ? impact : null;
}
