import type { Context } from '../../api/context.js';
import { addJob } from '../../db/jobs/queue.js';
import { tryWithLock } from '../../db/locks.js';
import { allOf, sql } from '../../db/sql.js';
import { learnRunners } from '../../stats/runners/model.js';
import { loadMachine, type Machine } from '../machines/service.js';
import { loadSuite } from '../suites/service.js';
import type { Metric, Suite } from '../suites/suite.js';
import { applyPlan } from './apply.js';
import { BEARS_ON_MAIN_LINE, END_KEY, endsFrom, START_KEY, WITH_ORDERS } from '../triage/ends.js';
import { forEachPaced, runPaced } from '../../api/pace.js';
import { asHistory, type Plan, reconcile, type StoredChange } from './reconcile.js';
import { seriesOf } from '../series/medians/by-test.js';
import { summariesAt } from '../series/medians/cache.js';
import { type Window, windowAt } from './window.js';

// A long back-log is ticked off in parts, so that a restart repeats little.
const BATCH_SIZE = 500;
const BUSY_RETRY_SECONDS = 0.2;

/** The job that examines a machine's series wherever they have changed, until nothing is pending. */
export async function examineMachine(context: Context, machineId: number): Promise<void> {
  const { db } = context;
  try {
    const ran = await tryWithLock(db, `examine ${machineId}`, async () => {
      while (await examineBatch(context, machineId));
    });
    // The job that has the lock may be about to finish without having seen what this one was queued for.
    if (!ran) await addJob(db.prisma, 'examine', { machineId }, BUSY_RETRY_SECONDS);
  } catch (error) {
    // The last line, as Prisma puts the statement before its message.
    const message = String(error instanceof Error ? error.message : error)
      .trim()
      .split('\n')
      .at(-1);
    const { count } = await db.prisma.pendingAnalysis.updateMany({
      where: { machineId },
      data: { error: message },
    });
    // With nothing pending, the machine was deleted meanwhile.
    if (count > 0) throw error;
  }
}

/** Gives false if nothing was pending. */
async function examineBatch(context: Context, machineId: number): Promise<boolean> {
  const { prisma } = context.db;
  const pending = await prisma.pendingAnalysis.findMany({
    where: { machineId },
    orderBy: { orderKey: 'asc' },
    take: BATCH_SIZE,
  });
  if (pending.length === 0) return false;

  const machine = await loadMachine(context, machineId);
  const suite = await loadSuite(context, machine.suiteId);
  const ids = pending.map(({ id }) => id);
  const archived = await archivedTests(context, suite);
  for (const metric of await watchedMetrics(context, suite, machine)) {
    for (let backlog = pending; backlog.length > 0;) {
      const window = await windowAt(context, machine, metric.id, backlog);
      const asked = new Set(
        backlog.filter(({ orderKey }) => window.covers(orderKey)).map(({ testId }) => testId),
      );
      const isWatched = (id: number): boolean => (asked.has(null) || asked.has(id)) && !archived.has(id);
      const plan = await examineWindow(context, suite, machine, metric, window, isWatched);
      const hasNews = plan.write.length + plan.withdraw.length + plan.mark.length > 0;
      if (hasNews && !(await applyPlan(context, suite, machine, metric, plan, ids))) return true;
      backlog = backlog.filter(({ orderKey }) => !window.covers(orderKey));
    }
  }
  await prisma.pendingAnalysis.deleteMany({ where: { id: { in: ids } } });
  return true;
}

async function archivedTests({ read }: Context, suite: Suite): Promise<Set<number>> {
  const tests = await read<{ id: number }>(
    sql`SELECT id FROM test WHERE suite_id = ${suite.id} AND is_archived`,
  );
  return new Set(tests.map(({ id }) => id));
}

/** Those that the machine has data for, or has changes in that may have lost their data. */
async function watchedMetrics({ read }: Context, suite: Suite, machine: Machine): Promise<Metric[]> {
  const rows = await read<{ id: number }>(sql`
    SELECT id FROM metric WHERE suite_id = ${suite.id} AND type = 'Real' AND detect AND (
      EXISTS (SELECT FROM coverage WHERE machine_id = ${machine.id} AND metric.id = ANY(metric_ids) OFFSET 0)
      OR EXISTS (SELECT FROM field_change WHERE machine_id = ${machine.id} AND metric_id = metric.id OFFSET 0))`);
  return suite.metrics.filter((metric) => rows.some(({ id }) => id === metric.id));
}

async function examineWindow(
  context: Context,
  suite: Suite,
  machine: Machine,
  metric: Metric,
  window: Window,
  isWatched: (testId: number) => boolean,
): Promise<Plan> {
  const series = await seriesOf(await summariesAt(context, suite, machine.id, metric, window.stops));
  const stored = await storedChanges(context, machine, metric, window);
  const runners = await runPaced(
    learnRunners(series.testIds, (id) => asHistory(series.get(id)), series.runCount),
  );
  const plan: Plan = { write: [], withdraw: [], mark: [] };
  for (const testIds of [series.testIds, [...stored.keys()].filter((testId) => !series.has(testId))]) {
    await forEachPaced(testIds, (testId) => {
      if (!isWatched(testId)) return;
      reconcile(plan, { window, metric, runners }, testId, stored.get(testId) ?? [], series.get(testId));
    });
  }
  series.release();
  return plan;
}

/** By test. */
async function storedChanges(
  { read }: Context,
  machine: Machine,
  metric: Metric,
  window: Window,
): Promise<Map<number, StoredChange[]>> {
  const rows = await read<StoredChange>(sql`
    SELECT field_change.id, test_id AS "testId", start_order_id AS "startOrderId", end_order_id AS "endOrderId",
      ${START_KEY} AS "startKey", ${END_KEY} AS "endKey", run_id AS "runId",
      old_value AS "oldValue", new_value AS "newValue", is_touched AS "isTouched", evidence
    FROM ${WITH_ORDERS}
    WHERE ${allOf([
      sql`machine_id = ${machine.id} AND metric_id = ${metric.id} AND ${BEARS_ON_MAIN_LINE}`,
      !window.startsHistory && endsFrom(machine.suiteId, window.stops[0]?.orderKey ?? ''),
      !window.endsHistory && sql`${START_KEY} <= ${window.stops.at(-1)?.orderKey}`,
    ])}
    ORDER BY field_change.id`);
  const byTest = new Map<number, StoredChange[]>();
  await forEachPaced(rows, (row) => byTest.set(row.testId, [...(byTest.get(row.testId) ?? []), row]));
  return byTest;
}
