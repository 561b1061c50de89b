import { requires } from '../../api/authorize.js';
import { conflict, notFound } from '../../api/errors.js';
import type { OptionalText } from '../../api/filter.js';
import { parseSort } from '../../api/sort.js';
import { asUuid } from '../../api/uuid.js';
import type { Transaction } from '../../db/client.js';
import type { SortColumn } from '../../db/paging/keyset.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { allOf, onlyRow, sql, type Sql } from '../../db/sql.js';
import { getMachine } from '../machines/service.js';
import { getExactOrder } from '../orders/service.js';
import { getRun } from '../runs/service.js';
import { getSuite } from '../suites/service.js';
import { getMetric, missing, type Suite } from '../suites/suite.js';
import { testIdOf, testIdsOf } from '../tests/names.js';
import { getTest } from '../tests/service.js';
import { type DIRECTIONS, FIELD_CHANGE_COLUMNS, type FieldChange, GOES } from './field-change.js';
import { createdWithin, type TimeFilter } from './filters.js';
import { byImpact } from './impact.js';
import { triage } from './transaction.js';

export const STATUSES = {
  unassigned: 'In no regression, and not ignored.',
  assigned: 'In a regression.',
  ignored: 'Ignored.',
  all: 'Every field change.',
};

export interface SeriesFilter {
  machine?: OptionalText;
  test?: OptionalText;
  metric?: OptionalText;
}

interface FieldChangeFilter extends SeriesFilter, TimeFilter {
  direction?: keyof typeof DIRECTIONS | null;
  /** `created_at` or `impact`, with `-` for descending. */
  sort?: OptionalText;
  status?: keyof typeof STATUSES | null;
  tests?: readonly string[] | null;
}

export interface NewFieldChange {
  machine: string;
  test: string;
  metric: string;
  oldValue: number;
  newValue: number;
  startOrder: string;
  endOrder: string;
  runUuid?: OptionalText;
}

const STATUS_CONDITIONS: Record<keyof typeof STATUSES, Sql> = {
  unassigned: sql`NOT is_ignored AND NOT is_assigned`,
  assigned: sql`is_assigned`,
  ignored: sql`is_ignored`,
  all: sql`TRUE`,
};

/** Ties by impact go to the older change, as in a title. */
export function sortOfChanges(sort: string): SortColumn<FieldChange>[] {
  const { field, descending } = parseSort(sort, ['created_at', 'impact']);
  if (field === 'impact') return [byImpact(descending), byId(!descending)];
  return [
    { column: sql`field_change.created_at`, of: ({ createdAt }) => createdAt, isTime: true, descending },
    byId(descending),
  ];
}

function byId(descending: boolean): SortColumn<FieldChange> {
  return { column: sql`field_change.id`, of: ({ id }) => id, descending };
}

const noSuchChange = (suite: Suite, uuid: string): never =>
  missing(suite, 'field change with the UUID', uuid);

/** The condition on `field_change` that a filter makes. An unknown machine or test matches nothing. */
export function seriesMatches(suite: Suite, { machine, test, metric }: SeriesFilter): Sql {
  return allOf([
    machine && sql`machine_id = (SELECT id FROM machine WHERE suite_id = ${suite.id} AND name = ${machine})`,
    test && sql`test_id = ${testIdOf(suite.id, test)}`,
    metric && sql`metric_id = ${getMetric(suite, metric).id}`,
  ]);
}

export const listFieldChanges = requires('read', ({ read }, suite: Suite, filter: FieldChangeFilter) =>
  sqlList<FieldChange>(read, {
    name: `field changes ${suite.id}`,
    select: FIELD_CHANGE_COLUMNS,
    from: sql`field_change`,
    where: [
      sql`suite_id = ${suite.id}`,
      seriesMatches(suite, filter),
      filter.tests?.length ? sql`test_id = ANY(${testIdsOf(suite.id, filter.tests)})` : false,
      STATUS_CONDITIONS[filter.status ?? 'unassigned'],
      filter.direction && GOES[filter.direction],
      createdWithin(filter),
    ],
    sort: filter.sort ? sortOfChanges(filter.sort) : [byId(true)],
  }),
);

/** With no suite, looks in all. */
export const findFieldChange = requires('read', async ({ read }, suite: Suite | null, uuid: string) => {
  const [change] = await read<FieldChange>(
    sql`SELECT ${FIELD_CHANGE_COLUMNS} FROM field_change WHERE uuid = ${asUuid(uuid)}::uuid`,
  );
  return suite === null || change?.suiteId === suite.id ? change : undefined;
});

export const getFieldChange = requires(
  'read',
  async (context, suite: Suite, uuid: string) =>
    (await findFieldChange(context, suite, uuid)) ?? noSuchChange(suite, uuid),
);

/** These field changes, each once, in the sequence given. */
export async function selectFieldChanges(
  tx: Transaction,
  suite: Suite,
  uuids: readonly string[],
): Promise<FieldChange[]> {
  const rows = await tx.$queryRaw<FieldChange[]>`
    SELECT ${FIELD_CHANGE_COLUMNS} FROM field_change WHERE uuid = ANY(${uuids.map(asUuid)}::uuid[]) AND suite_id = ${suite.id}`;
  const byUuid = new Map(rows.map((row) => [row.uuid, row]));
  return [...new Set(uuids.map((uuid) => byUuid.get(asUuid(uuid)) ?? noSuchChange(suite, uuid)))];
}

export const createFieldChange = requires(
  'submit',
  async (context, suiteName: string, input: NewFieldChange) => {
    const suite = await getSuite(context, suiteName);
    const data = {
      suiteId: suite.id,
      metricId: getMetric(suite, input.metric).id,
      machineId: (await getMachine(context, suite, input.machine)).id,
      testId: (await getTest(context, suite, input.test)).id,
      startOrderId: (await getExactOrder(context, suite, { value: input.startOrder })).id,
      endOrderId: (await getExactOrder(context, suite, { value: input.endOrder })).id,
      runId: input.runUuid ? (await getRun(context, suite, input.runUuid)).id : null,
      oldValue: input.oldValue,
      newValue: input.newValue,
    };
    return triage(context, suiteName, async (tx) => {
      const { uuid } = await tx.fieldChange.create({ data });
      return onlyRow(await selectFieldChanges(tx, suite, [uuid]));
    });
  },
);

export const setIgnored = requires('triage', (context, suiteName: string, uuid: string, isIgnored: boolean) =>
  triage(context, suiteName, async (tx, suite): Promise<FieldChange> => {
    const change = onlyRow(await selectFieldChanges(tx, suite, [uuid]));
    if (change.isIgnored && isIgnored) throw conflict(`Field change ${change.uuid} is ignored already`);
    if (!change.isIgnored && !isIgnored) throw notFound(`Field change ${change.uuid} is not ignored`);
    await tx.fieldChange.updateMany({ where: { id: change.id }, data: { isIgnored, isTouched: true } });
    return { ...change, isIgnored };
  }),
);
