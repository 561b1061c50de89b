import type { Transaction } from '../../db/client.js';
import { allOf, jsonText, sql, type Sql } from '../../db/sql.js';

const ADDING_METRICS = sql`
  ON CONFLICT (machine_id, test_id)
  DO UPDATE SET metric_ids = ARRAY(SELECT DISTINCT unnest(coverage.metric_ids || excluded.metric_ids))`;

/** The condition that the row of `test` has data, on this machine and for this metric where they are given. */
export function isCovered(machine: { id: number } | undefined, metric: { id: number } | undefined): Sql {
  const conditions = [
    sql`test_id = test.id`,
    machine && sql`machine_id = ${machine.id}`,
    metric && sql`${metric.id} = ANY(metric_ids)`,
  ];
  // IS TRUE leaves the planner a look-up for each test, or one hash. A join can be quadratic on stale statistics.
  return sql`EXISTS (SELECT FROM coverage WHERE ${allOf(conditions)}) IS TRUE`;
}

/** Some tests, and the metrics that each has, as an SQL array. */
interface Group {
  metrics: string;
  tests: number[];
}

// How many rows of a range can be read in the time of one look-up, roughly.
const ROWS_A_LOOK_UP = 4;

/** Records the metrics that a new run measured for each group of tests. The machine must be locked. */
export async function addCoverage(
  tx: Transaction,
  machineId: number,
  groups: readonly Group[],
): Promise<void> {
  const unknown = await withoutCovered(tx, machineId, groups);
  if (unknown.length === 0) return;
  await cover(
    tx,
    machineId,
    sql`
    SELECT unnest(tests), metrics FROM json_to_recordset(${jsonText(unknown)}) AS groups(metrics int[], tests int[])`,
  );
}

/**
 * Leaves out the tests that one short range of the index shows to be covered. That is usually all of them, since tests
 * that run together were made together, and it spares a look-up for each.
 */
async function withoutCovered(
  tx: Transaction,
  machineId: number,
  groups: readonly Group[],
): Promise<Group[]> {
  const ids = groups.flatMap(({ tests }) => tests);
  if (ids.length === 0) return [];
  const first = Math.min(...ids);
  const last = Math.min(Math.max(...ids), first + ROWS_A_LOOK_UP * ids.length);
  const rows = await tx.$queryRaw<{ metrics: number[]; tests: string }[]>`
    SELECT metric_ids AS metrics, array_to_json(array_agg(test_id))::text AS tests FROM coverage
    WHERE machine_id = ${machineId} AND test_id BETWEEN ${first} AND ${last} GROUP BY metric_ids`;
  const stored = new Map<number, number[]>();
  for (const { metrics, tests } of rows)
    for (const id of JSON.parse(tests) as number[]) stored.set(id, metrics);
  return groups.flatMap(({ metrics, tests }) => {
    const wanted = metrics.match(/\d+/g)?.map(Number) ?? [];
    const rest = tests.filter(
      (id) => !stored.has(id) || !wanted.every((metric) => stored.get(id)?.includes(metric)),
    );
    return rest.length > 0 ? { metrics, tests: rest } : [];
  });
}

/** Records what a run measured, by reading it. The machine must be locked. */
export async function restoreCoverage(
  tx: Transaction,
  run: { id: number; machineId: number },
): Promise<void> {
  await cover(
    tx,
    run.machineId,
    sql`
    SELECT test_id, ARRAY(SELECT jsonb_object_keys(metrics)::int) FROM measurement WHERE run_id = ${run.id}`,
  );
}

/** `tests` selects each test's id, and those of its metrics. */
async function cover(tx: Transaction, machineId: number, tests: Sql): Promise<void> {
  // Only what is new is written, which is usually nothing.
  await tx.$executeRaw`
    INSERT INTO coverage (machine_id, test_id, metric_ids)
    SELECT ${machineId}::int, given.id, given.metrics FROM (${tests}) AS given(id, metrics)
    WHERE (SELECT metric_ids @> given.metrics FROM coverage WHERE machine_id = ${machineId} AND test_id = given.id)
      IS NOT TRUE
    ORDER BY given.id ${ADDING_METRICS}`;
}

/** Records for one test or machine what another has, just before that is deleted. */
export async function joinCoverage(
  tx: Transaction,
  owner: 'test' | 'machine',
  sourceId: number,
  targetId: number,
): Promise<void> {
  const [own, other] = owner === 'test' ? [sql`test_id`, sql`machine_id`] : [sql`machine_id`, sql`test_id`];
  await tx.$executeRaw`
    INSERT INTO coverage (${own}, ${other}, metric_ids) SELECT ${targetId}::int, ${other}, metric_ids FROM coverage
    WHERE ${own} = ${sourceId} AND machine_id NOT IN (SELECT machine_id FROM pending_deletion) ${ADDING_METRICS}`;
}

/** Forgets what only these runs measured, just before they are deleted. The machine must be locked. */
export async function removeCoverage(
  tx: Transaction,
  machineId: number,
  runIds: readonly number[],
): Promise<void> {
  const otherMeasurements = sql`
    SELECT FROM measurement
    WHERE test_id = coverage.test_id AND machine_id = coverage.machine_id AND run_id <> ALL(${runIds}::int[])`;
  const stillMeasured = sql`
    ARRAY(SELECT id FROM unnest(metric_ids) AS id WHERE EXISTS (${otherMeasurements} AND metrics ? id::text OFFSET 0))`;
  const affected = sql`
    machine_id = ${machineId} AND test_id = ANY(ARRAY(SELECT test_id FROM measurement WHERE run_id = ANY(${runIds}::int[])))`;

  await tx.$executeRaw`DELETE FROM coverage WHERE ${affected} AND NOT EXISTS (${otherMeasurements} OFFSET 0)`;
  await tx.$executeRaw`UPDATE coverage SET metric_ids = ${stillMeasured} WHERE ${affected} AND metric_ids <> ${stillMeasured}`;
}
