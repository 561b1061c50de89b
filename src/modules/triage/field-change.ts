import { type FieldChange as FieldChangeRow, Prisma } from '../../db/generated/client.js';
import { columnsOf, sql, type Sql } from '../../db/sql.js';
import type { Change } from '../../stats/detect/changes.js';

export type Evidence = Omit<Change, 'start' | 'end' | 'oldValue' | 'newValue'> & {
  version: number;
  /** The metric's settings that it was judged under. */
  settings: string;
  /** It turned out to be an excursion, and stands only because a person has acted on it. */
  isOver?: boolean;
};

/** A field change with the names of what it refers to, which REST and titles always want. */
export interface FieldChange extends FieldChangeRow {
  testName: string;
  machineName: string;
  metricName: string;
  biggerIsBetter: boolean;
  startValue: string;
  endValue: string;
  runUuid: string | null;
}

/** The condition on `field_change` that it goes in a direction. */
export const GOES: Record<keyof typeof DIRECTIONS, Sql> = {
  regression: sql`severity > 0`,
  improvement: sql`severity < 0 AND severity > -1`,
  none: sql`severity = -1`,
};

// Sub-selects, not joins, so that only the rows of a page are looked up.
export const FIELD_CHANGE_COLUMNS = sql`
  ${columnsOf('field_change', Prisma.FieldChangeScalarFieldEnum)},
  (SELECT name FROM test WHERE id = test_id) AS "testName",
  (SELECT name FROM machine WHERE id = machine_id) AS "machineName",
  (SELECT name FROM metric WHERE id = metric_id) AS "metricName",
  (SELECT bigger_is_better FROM metric WHERE id = metric_id) AS "biggerIsBetter",
  (SELECT value FROM "order" WHERE id = start_order_id) AS "startValue",
  (SELECT value FROM "order" WHERE id = end_order_id) AS "endValue",
  (SELECT uuid FROM run WHERE id = run_id) AS "runUuid"`;

export const IS_DRIFT = sql`coalesce(evidence ->> 'method' = 'drift', FALSE)`;

export const isDrift = ({ evidence }: FieldChange): boolean =>
  (evidence as Evidence | null)?.method === 'drift';

export const DIRECTIONS = {
  regression: 'A change for the worse.',
  improvement: 'A change for the better.',
  none: 'The two values are equal.',
};

export function directionOf({
  oldValue,
  newValue,
  biggerIsBetter,
}: Pick<FieldChange, 'oldValue' | 'newValue' | 'biggerIsBetter'>): keyof typeof DIRECTIONS {
  if (oldValue === newValue) return 'none';
  return newValue > oldValue === biggerIsBetter ? 'improvement' : 'regression';
}
