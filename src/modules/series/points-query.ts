import type { Sort } from '../../api/sort.js';
import type { Reader } from '../../db/batched-reader.js';
import { type GroupQuery, selectGroups } from '../../db/paging/grouped-list.js';
import type { SortColumn } from '../../db/paging/keyset.js';
import type { Range } from '../../db/paging/list.js';
import { prepared } from '../../db/prepared.js';
import { allOf, onlyRow, sql, type Sql } from '../../db/sql.js';
import type { Machine } from '../machines/service.js';
import { RUN_SORT_COLUMNS } from '../runs/service.js';
import { type Metric, statusMetricOf, type Suite } from '../suites/suite.js';
import { isCovered } from '../tests/coverage.js';
import { testIdsOf } from '../tests/names.js';
import { type Test, TEST_COLUMNS } from '../tests/service.js';

export const POINT_SORT_FIELDS = ['test', 'order', 'timestamp'] as const;

type PointSort = Sort<(typeof POINT_SORT_FIELDS)[number]>;

/** A test, with its points in one run. */
export interface PointRow extends Test {
  runId: number;
  orderKey: string;
  /** As text, and only if it is sorted by, since only a cursor needs it. */
  startTime: string;
  values: (number | string)[];
}

interface Selection {
  suite: Suite;
  metric: Metric;
  machine: Machine | undefined;
  /** The condition on `run`. */
  runs: Sql;
  /** Whether that names an order, which leaves few runs to walk. */
  isAtOneOrder: boolean;
  /** Empty for all. */
  tests: readonly string[];
}

const SORT_COLUMNS: Record<PointSort['field'], SortColumn<PointRow>> = {
  test: { column: sql`test.name`, of: (row) => row.name },
  order: RUN_SORT_COLUMNS.order,
  timestamp: { ...RUN_SORT_COLUMNS.start_time, of: (row) => row.startTime },
};

/** The asked-for sort without its repeats, then the default sort, then whatever tells the rest apart. */
function completeSort(sort: readonly PointSort[]): SortColumn<PointRow>[] {
  const all: PointSort[] = [
    ...sort,
    { field: 'order', descending: false },
    { field: 'test', descending: false },
  ];
  return [
    ...all
      .filter(({ field }, i) => all.findIndex((other) => other.field === field) === i)
      .map(({ field, descending }) => ({ ...SORT_COLUMNS[field], descending })),
    { ...RUN_SORT_COLUMNS.submission, of: (row) => row.runId },
  ];
}

/**
 * A measurement's values for a metric, less the gaps and those that failed. Most lists have neither. The two lists are
 * walked side by side, since looking up each value's status would unpack the whole row each time.
 */
function passingValues(suite: Suite, metric: Metric): Sql {
  const status = statusMetricOf(suite, metric);
  const values = sql`(metrics -> ${String(metric.id)})`;
  const statuses = status ? sql`(metrics -> ${String(status.id)})` : sql`NULL::jsonb`;
  return sql`
    CASE WHEN ${values} @> 'null' OR NOT ${statuses} <@ '[0]' THEN to_jsonb(ARRAY(
      SELECT value
      FROM ROWS FROM (jsonb_array_elements(${values}), jsonb_array_elements_text(${statuses})) sample(value, status)
      WHERE value <> 'null' AND coalesce(status, '0') = '0'
    )) ELSE coalesce(${values}, '[]') END`;
}

/**
 * Whether some measurements are so few that it is quicker to read and sort them all than to walk the runs in search of
 * them. It counts in an index alone.
 */
function areFew(measurements: Sql, { limit }: Range): Sql {
  const most = Math.max(250, Math.ceil(limit / 4));
  return sql`NOT EXISTS (SELECT FROM measurement WHERE ${measurements} OFFSET ${most})`;
}

/**
 * Walks the index of whatever is sorted by first, runs or tests, and looks up each one's measurements. PostgreSQL
 * then sorts a group at a time and stops when the page is full. OFFSET 0 holds the planner to that plan.
 */
export function pointsQuery(
  read: Reader,
  selection: Selection,
  sort: readonly PointSort[],
): GroupQuery<PointRow> {
  const { suite, metric, machine, tests } = selection;
  const values = sql`${passingValues(suite, metric)} AS passing`;
  const runs = sql`${selection.runs} AND ${metric.id} = ANY(run.metric_ids)`;
  const named = tests.length > 0 && testIdsOf(suite.id, tests);
  const suiteTests = named ? sql`test.id = ANY(${named})` : sql`test.suite_id = ${suite.id}`;
  const onMachine = machine && sql`measurement.machine_id = ${machine.id}`;
  const isTimed = sort.some(({ field }) => field === 'timestamp');
  const common = {
    name: `points ${metric.id}`,
    select: sql`
      run.id AS "runId", run.order_key AS "orderKey", ${isTimed ? sql`run.start_time::text` : sql`NULL`} AS "startTime",
      ${TEST_COLUMNS}, passing AS "values"`,
    size: { column: sql`jsonb_array_length(passing)`, of: (row: PointRow) => row.values.length },
    sort: completeSort(sort),
  };

  const ofTest = allOf([sql`test_id = test.id`, onMachine]);
  const runColumns = sql`run.id, run.order_key, run.start_time`;
  const wholeHistory = sql`
    SELECT ${runColumns}, ${values} FROM measurement JOIN run ON run.id = measurement.run_id WHERE ${ofTest} AND ${runs}`;
  // The planner would expect an average history, and read every run to join it.
  const shortHistory = sql`
    SELECT ${runColumns}, ${values} FROM measurement
    CROSS JOIN LATERAL (SELECT ${runColumns} FROM run WHERE run.id = measurement.run_id AND ${runs} OFFSET 0) run
    WHERE ${ofTest}`;
  const byTest = (history: Sql): GroupQuery<PointRow> => ({
    ...common,
    from: sql`test CROSS JOIN LATERAL (${history} OFFSET 0) run`,
    where: [suiteTests, isCovered(machine, metric)],
  });

  /** One test's history, of which a long one is read only as far as a page can reach. */
  function historyIn(range: Range): Sql {
    const walk = {
      ...common,
      select: sql`${runColumns}, passing`,
      from: sql`run CROSS JOIN LATERAL (SELECT ${values} FROM measurement WHERE run_id = run.id AND test_id = test.id OFFSET 0) own`,
      where: [runs],
    };
    return sql`
      SELECT history.* FROM (SELECT ${areFew(ofTest, range)} AS is_short OFFSET 0) length, LATERAL (
        ${shortHistory} AND is_short
        UNION ALL SELECT ${runColumns}, passing FROM (${selectGroups(walk, range)} OFFSET 0) run WHERE NOT is_short OFFSET 0) history`;
  }
  if (sort[0]?.field === 'test')
    return { ...byTest(wholeHistory), tunedFor: (range) => byTest(historyIn(range)) };

  const byRun = {
    ...common,
    from: sql`run CROSS JOIN LATERAL (
      SELECT test.*, ${values} FROM measurement JOIN test ON test.id = measurement.test_id
      WHERE ${allOf([sql`run_id = run.id`, named && sql`test_id = ANY(${named})`])}
      OFFSET 0) test`,
    where: [runs],
  };
  if (!named || selection.isAtOneOrder) return byRun;
  return {
    ...byRun,
    async tunedFor(range) {
      const measurements = allOf([sql`test_id = ANY(${named})`, onMachine]);
      const { few } = onlyRow(
        await read<{ few: boolean }>(sql`SELECT ${areFew(measurements, range)} AS few`, prepared),
      );
      return few ? byTest(shortHistory) : byRun;
    },
  };
}
