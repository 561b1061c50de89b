import type { Sort } from '../../api/sort.js';
import type { ListQuery, SortColumn } from '../../db/paging/sql-list.js';
import { allOf, sql, type Sql } from '../../db/sql.js';
import type { Machine } from '../machines/service.js';
import type { Run } from '../runs/run.js';
import { RUN_SORT_COLUMNS } from '../runs/service.js';
import { type Metric, statusMetricOf, type Suite } from '../suites/suite.js';
import { isCovered } from '../tests/coverage.js';

export const POINT_SORT_FIELDS = ['test', 'order', 'timestamp'] as const;

type PointSort = Sort<(typeof POINT_SORT_FIELDS)[number]>;

export interface PointRow extends Pick<Run, 'id' | 'orderKey' | 'startTime'> {
  testId: number;
  testUuid: string;
  testName: string;
  repetition: number;
  value: number | string;
}

interface Selection {
  suite: Suite;
  metric: Metric;
  machine: Machine | undefined;
  /** The condition on `run`. */
  runs: Sql;
  /** Empty for all. */
  tests: readonly string[];
}

const SORT_COLUMNS: Record<PointSort['field'], SortColumn<PointRow>> = {
  test: { column: sql`test.name`, of: (row) => row.testName },
  order: RUN_SORT_COLUMNS.order,
  timestamp: RUN_SORT_COLUMNS.start_time,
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
    RUN_SORT_COLUMNS.submission,
    { column: sql`sample.repetition`, of: (row) => row.repetition },
  ];
}

/**
 * Walks the index of whatever is sorted by first, runs or tests, and looks up each one's measurements. PostgreSQL
 * then sorts a group at a time and stops when the page is full. OFFSET 0 holds the planner to that plan.
 */
export function pointsQuery(selection: Selection, sort: readonly PointSort[]): ListQuery<PointRow> {
  const { suite, metric, machine, tests } = selection;
  const status = statusMetricOf(suite, metric);
  const lists = sql`
    metrics -> ${String(metric.id)} AS metric_values,
    ${status ? sql`metrics -> ${String(status.id)}` : sql`NULL::jsonb`} AS statuses`;
  const runs = sql`${selection.runs} AND ${metric.id} = ANY(run.metric_ids)`;
  const suiteTests = allOf([
    sql`test.suite_id = ${suite.id}`,
    tests.length > 0 && sql`test.name = ANY(${tests}::text[])`,
  ]);

  const byRun = {
    from: sql`run CROSS JOIN LATERAL (
      SELECT test.id, test.uuid, test.name, ${lists} FROM measurement JOIN test ON test.id = measurement.test_id
      WHERE ${allOf([
        sql`run_id = run.id`,
        tests.length > 0 && sql`test_id = ANY(ARRAY(SELECT id FROM test WHERE ${suiteTests}))`,
      ])}
      OFFSET 0) test`,
    where: runs,
  };
  const byTest = {
    from: sql`test CROSS JOIN LATERAL (
      SELECT run.id, run.order_key, run.start_time, ${lists} FROM measurement JOIN run ON run.id = measurement.run_id
      WHERE ${allOf([sql`test_id = test.id`, machine && sql`measurement.machine_id = ${machine.id}`, runs])}
      OFFSET 0) run`,
    where: sql`${suiteTests} AND ${isCovered(machine, metric)}`,
  };
  const { from, where } = sort[0]?.field === 'test' ? byTest : byRun;

  return {
    name: `points ${metric.id}`,
    select: sql`
      run.id, run.order_key AS "orderKey", run.start_time AS "startTime",
      test.id AS "testId", test.uuid AS "testUuid", test.name AS "testName",
      sample.repetition::int, sample.value`,
    from: sql`${from} CROSS JOIN LATERAL jsonb_array_elements(metric_values) WITH ORDINALITY sample(value, repetition)`,
    where: [
      where,
      sql`sample.value <> 'null'`,
      status && sql`coalesce(statuses ->> (sample.repetition::int - 1), '0') = '0'`,
    ],
    sort: completeSort(sort),
  };
}
