import type { Context } from '../../api/context.js';
import { onMainLine } from '../../db/main-line.js';
import { sql, type Sql, timestamptz } from '../../db/sql.js';
import type { Suite } from '../suites/suite.js';

const FIRST_STEP = 8;

/** A test whose latest result on a machine is a failure, and which began to fail in the period. */
export interface NewFailure {
  machineId: number;
  machineName: string;
  testId: number;
  testName: string;
  /** The first of the runs in which it has failed since it last passed. */
  runId: number;
  /** Null if it has never passed on this machine. */
  passedOrderId: number | null;
}

/** The condition on `run` that it is on the main line and ended after a time. The start's bound is for the index. */
export function endedAfter(time: Date): Sql {
  return sql`(${onMainLine(sql`order_key`)}
    AND end_time > ${timestamptz(time)} AND start_time > ${timestamptz(time)} - interval '7 days')`;
}

/** Those that used to pass come first, and among them the latest to fail. */
export async function newFailuresIn(context: Context, suite: Suite, afterTime: Date): Promise<NewFailure[]> {
  const statuses = suite.metrics.filter(({ type }) => type === 'Status');
  if (statuses.length === 0) return [];
  const path = statuses.map(({ id }) => `exists(@."${id}"[*] ? (@ > 0 || @ < 0))`).join(' || ');
  const terms = {
    isFailure: sql`metrics @? ${`$ ? (${path})`}::text::jsonpath`,
    isNew: endedAfter(afterTime),
  };

  const machines = await context.read<Machine>(sql`
    SELECT machine.id, name, min(order_key) AS "firstKey" FROM run JOIN machine ON machine.id = machine_id
    WHERE run.suite_id = ${suite.id} AND ${terms.isNew} AND machine.id NOT IN (SELECT machine_id FROM pending_deletion)
    GROUP BY machine.id ORDER BY name`);
  const failures: NewFailure[][] = [];
  for (const machine of machines)
    failures.push(await traceBack(context, machine, await failingNow(context, machine, terms), terms));
  return failures
    .flat()
    .sort((a, b) => Number(a.passedOrderId === null) - Number(b.passedOrderId === null) || b.runId - a.runId);
}

interface Machine {
  id: number;
  name: string;
  /** The earliest order of its runs in the period. */
  firstKey: string;
}

type Terms = Record<'isFailure' | 'isNew', Sql>;

const latestRunsOf = (machine: Machine, where: Sql): Sql =>
  sql`run WHERE machine_id = ${machine.id} AND ${onMainLine(sql`order_key`)} AND ${where} ORDER BY order_key DESC, id DESC`;

/** The tests, by name, whose latest result is a failure. It reads one result of each, whichever shard has that. */
function failingNow(
  { read }: Context,
  machine: Machine,
  { isFailure }: Terms,
): Promise<{ id: number; name: string }[]> {
  return read(sql`
    WITH failing AS MATERIALIZED (
      SELECT test_id FROM coverage WHERE machine_id = ${machine.id} AND (
        SELECT failed
        FROM unnest(ARRAY(SELECT id FROM ${latestRunsOf(machine, sql`order_key >= ${machine.firstKey}`)}))
          WITH ORDINALITY recent(id, age),
          LATERAL (SELECT ${isFailure} AS failed FROM measurement WHERE run_id = recent.id AND test_id = coverage.test_id LIMIT 1) result
        ORDER BY age LIMIT 1))
    SELECT id, name FROM test JOIN failing ON id = test_id WHERE NOT is_archived ORDER BY name`);
}

type Result = [runId: number, orderId: number, isFailure: boolean, isNew: boolean];

/** Follows each test back, in growing steps, until it passes or proves to have failed before the period. */
async function traceBack(
  { read }: Context,
  machine: Machine,
  tests: readonly { id: number; name: string }[],
  { isFailure, isNew }: Terms,
): Promise<NewFailure[]> {
  const open = new Set(tests.map(({ id }) => id));
  const firstRunIds = new Map<number, number>();
  const passedOrderIds = new Map<number, number>();
  for (let [skipped, step] = [0, FIRST_STEP]; open.size > 0; skipped += step, step *= 4) {
    const runs = await read<{ id: number }>(
      sql`SELECT id FROM ${latestRunsOf(machine, sql`TRUE`)} OFFSET ${skipped} LIMIT ${step}`,
    );
    if (runs.length === 0) break;
    const rows = await read<{ testId: number; results: Result[] }>(sql`
      SELECT test_id AS "testId",
        json_agg(json_build_array(run_id, order_id, ${isFailure}, ${isNew}) ORDER BY order_key DESC, run_id DESC) AS results
      FROM measurement JOIN run ON run.id = run_id
      WHERE measurement.machine_id = ${machine.id} AND run_id = ANY(${runs.map(({ id }) => id)}::int[])
        AND test_id = ANY(${[...open]}::int[])
      GROUP BY test_id`);
    for (const { testId, results } of rows) {
      for (const [runId, orderId, failed, inPeriod] of results) {
        if (failed && inPeriod) {
          firstRunIds.set(testId, runId);
          continue;
        }
        if (failed) firstRunIds.delete(testId);
        else passedOrderIds.set(testId, orderId);
        open.delete(testId);
        break;
      }
    }
  }
  return tests.flatMap(({ id: testId, name: testName }) => {
    const runId = firstRunIds.get(testId);
    if (runId === undefined) return [];
    const passedOrderId = passedOrderIds.get(testId) ?? null;
    return { machineId: machine.id, machineName: machine.name, testId, testName, runId, passedOrderId };
  });
}
