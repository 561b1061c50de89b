import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid } from '../../api/errors.js';
import type { OptionalText } from '../../api/filter.js';
import { parseSort } from '../../api/sort.js';
import { asUuid } from '../../api/uuid.js';
import type { Transaction } from '../../db/client.js';
import { Prisma, type Regression, RegressionState } from '../../db/generated/client.js';
import type { SortColumn } from '../../db/paging/keyset.js';
import type { List } from '../../db/paging/list.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { allOf, columnsOf, type Condition, sql, type Sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { missing, type Suite } from '../suites/suite.js';
import { FIELD_CHANGE_COLUMNS, type FieldChange } from './field-change.js';
import { type SeriesFilter, seriesMatches, sortOfChanges } from './field-changes.js';
import { createdWithin, patternsOf, type TimeFilter } from './filters.js';

export type { Regression, RegressionState };

export const STATES: Record<RegressionState, string> = {
  detected: 'Found, and not yet looked at.',
  staged: 'Looked at, and awaiting a decision.',
  active: 'Real, and to be fixed.',
  not_to_be_fixed: 'Real, and accepted.',
  ignored: 'Not real, or merged into another.',
  detected_fixed: 'Its series are back at their old levels.',
  fixed: 'Confirmed as fixed.',
};

export const ABOUT_REGRESSION = {
  bug: 'Where it is tracked: usually the address of an issue.',
  assignee: 'Who has it in hand.',
  culprit: "What caused it: an order's value or a commit's hash.",
  createdAt: 'When it was opened.',
  updatedAt: 'When its history last grew.',
  range:
    'Where all its indicators agree that the cause lies, or for drifts the stretch that they cover together. Null if they have no order in common.',
  worstRatio:
    'How many times worse its worst indicator is: 2 for twice the time, and for half the score. Null if it has none, or if that one goes from, to or across zero.',
};

export const ABOUT_FILTER = {
  q: 'Only regressions that have each of these words in their title, bug or notes, in either case.',
  assignee: 'Only regressions with just this assignee.',
  afterTime: 'Only regressions that were opened after this.',
  beforeTime: 'Only regressions that were opened before this.',
};

export interface RegressionFilter extends SeriesFilter, TimeFilter {
  q?: OptionalText;
  assignee?: OptionalText;
  /** `created_at` or `impact`, with `-` for descending. */
  sort?: OptionalText;
  states?: readonly string[] | null;
}

export const REGRESSION_COLUMNS = columnsOf('regression', Prisma.RegressionScalarFieldEnum);

export const noSuchRegression = (suite: Suite, uuid: string): never =>
  missing(suite, 'regression with the UUID', uuid);

const SORT_COLUMNS = {
  id: { column: sql`regression.id`, of: ({ id }) => id },
  created_at: { column: sql`regression.created_at`, of: ({ createdAt }) => createdAt, isTime: true },
  impact: { column: sql`regression.impact`, of: ({ impact }) => String(impact), isFloat: true },
} satisfies Record<string, SortColumn<Regression>>;

function sortOf(text: OptionalText): SortColumn<Regression>[] {
  if (!text) return [SORT_COLUMNS.id];
  const { field, descending } = parseSort(text, ['created_at', 'impact']);
  return [SORT_COLUMNS[field], SORT_COLUMNS.id].map((column) => ({ ...column, descending }));
}

/** The condition on `regression` that each word is in its title, its bug or one of its notes. */
export function mentions(words: OptionalText): Sql {
  return allOf(
    patternsOf(words).map(
      (pattern) => sql`(title ~ ${pattern} OR bug ~ ${pattern}
        OR EXISTS (SELECT FROM history_entry WHERE regression_id = regression.id AND kind = 'note' AND text ~ ${pattern}))`,
    ),
  );
}

function regressionList(
  { read }: Context,
  name: string,
  where: Condition[],
  sortBy?: OptionalText,
): List<Regression> {
  const sort = sortOf(sortBy);
  return sqlList(read, { name, select: REGRESSION_COLUMNS, from: sql`regression`, where, sort });
}

export const listRegressions = requires('read', (context, suite: Suite, filter: RegressionFilter) => {
  const states = filter.states ?? [];
  const unknown = states.filter((state) => !Object.hasOwn(RegressionState, state));
  if (unknown.length > 0) {
    throw invalid(
      `Unknown state ${unknown.map(quote).join(', ')}; the states are ${Object.keys(STATES).join(', ')}`,
    );
  }
  const where = [
    sql`suite_id = ${suite.id}`,
    states.length > 0 && sql`state = ANY(${states}::regression_state[])`,
    filter.assignee && sql`assignee = ${filter.assignee}`,
    mentions(filter.q),
    createdWithin(filter),
    [filter.machine, filter.test, filter.metric].some(Boolean) &&
      sql`EXISTS (
        SELECT FROM indicator JOIN field_change ON field_change.id = field_change_id
        WHERE regression_id = regression.id AND ${seriesMatches(suite, filter)})`,
  ];
  return regressionList(context, `regressions ${suite.id}`, where, filter.sort);
});

export function regressionsWith(context: Context, change: { id: number }): List<Regression> {
  const where = [sql`id IN (SELECT regression_id FROM indicator WHERE field_change_id = ${change.id})`];
  return regressionList(context, `regressions with ${change.id}`, where);
}

/** The ids of the regressions that have a field change that meets this condition. */
export async function regressionsOf(tx: Transaction, changes: Sql): Promise<number[]> {
  const rows = await tx.$queryRaw<{ id: number }[]>`
    SELECT DISTINCT regression_id AS id FROM indicator WHERE field_change_id IN (SELECT id FROM field_change WHERE ${changes})`;
  return rows.map(({ id }) => id);
}

export const findRegression = requires('read', async ({ read }, suite: Suite, uuid: string) => {
  const [regression] = await read<Regression>(sql`
    SELECT ${REGRESSION_COLUMNS} FROM regression WHERE uuid = ${asUuid(uuid)}::uuid AND suite_id = ${suite.id}`);
  return regression;
});

export const getRegression = requires(
  'read',
  async (context, suite: Suite, uuid: string) =>
    (await findRegression(context, suite, uuid)) ?? noSuchRegression(suite, uuid),
);

/** By default in the sequence that they joined it. */
export function indicatorsOf(
  { read }: Context,
  regression: { id: number },
  sort?: OptionalText,
): List<FieldChange & { indicatorId: number }> {
  return sqlList<FieldChange & { indicatorId: number }>(read, {
    name: `indicators ${regression.id}`,
    select: sql`${FIELD_CHANGE_COLUMNS}, indicator.id AS "indicatorId"`,
    from: sql`indicator JOIN field_change ON field_change.id = field_change_id`,
    where: [sql`regression_id = ${regression.id}`],
    sort: sort ? sortOfChanges(sort) : [{ column: sql`indicator.id`, of: ({ indicatorId }) => indicatorId }],
  });
}
