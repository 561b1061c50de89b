import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { addJob } from '../../db/jobs/queue.js';
import { sql } from '../../db/sql.js';
import { moveToTrash, removalOf } from '../runs/remove.js';
import { writeToSuite } from '../suites/service.js';
import { type Machine, noSuchMachine } from '../machines/service.js';
import { authorOf, recordIndicators } from '../triage/history.js';
import { RUNS_AT_A_TIME } from './trash.js';

const TAKEOVER_SECONDS = 60;

/** Frees the name at once, and then trashes the history outside the suite's lock, so that submissions go on. */
export const deleteMachine = requires('manage', async (context, suiteName: string, name: string) => {
  const machine = await writeToSuite(context, suiteName, async (tx, suite) => {
    // Now, while it has its name.
    const own = sql`machine_id = (SELECT id FROM machine WHERE suite_id = ${suite.id} AND name = ${name})`;
    await recordIndicators(tx, authorOf(context), 'indicators_removed', own);
    const [renamed] = await tx.$queryRaw<Pick<Machine, 'id' | 'uuid'>[]>`
      UPDATE machine SET name = 'deleting-' || gen_random_uuid()
      WHERE suite_id = ${suite.id} AND name = ${name} RETURNING id, uuid`;
    if (!renamed) return noSuchMachine(suite, name);
    await tx.$executeRaw`
      UPDATE trashed_run SET machine_id = NULL, machine_name = ${name}, machine_info = machine.info
      FROM machine WHERE machine.id = ${renamed.id} AND machine_id = ${renamed.id}`;
    // In case this process dies first. The row is for a backup, which leaves out the job.
    await tx.pendingDeletion.createMany({
      data: { machineId: renamed.id, name, removedBy: context.caller.keyName },
      skipDuplicates: true,
    });
    await addJob(tx, 'purge', { machineId: renamed.id }, TAKEOVER_SECONDS);
    return renamed;
  });
  await purgeMachine(context, machine.id);
  return machine;
});

/** Queues the deletions that are under way afresh, as a restored database has none of their jobs. */
export const resumeDeletions = requires('manage', async ({ db: { prisma } }) => {
  for (const { machineId } of await prisma.pendingDeletion.findMany())
    await addJob(prisma, 'purge', { machineId });
});

/** Deletes what is left of a machine, in short transactions. Several processes may do so at once. */
export async function purgeMachine(context: Context, machineId: number): Promise<void> {
  const { db, read } = context;
  const deletion = await db.prisma.pendingDeletion.findUnique({ where: { machineId } });
  // A queue can outlive its tables, and then its job names some other machine.
  if (!deletion) return;
  const removal = { ...removalOf(context, 'deleted'), by: deletion.removedBy };
  await db.transaction((tx) => tx.pendingAnalysis.deleteMany({ where: { machineId } }));
  for (;;) {
    // From the end, so that an examination that is under way sees no gap to take for a change.
    const runs = await read<{ id: number }>(sql`
      SELECT id FROM run WHERE machine_id = ${machineId} ORDER BY order_key DESC LIMIT ${RUNS_AT_A_TIME}`);
    if (runs.length === 0) break;
    const ids = runs.map(({ id }) => id);
    await db.transaction((tx) => moveToTrash(tx, ids, removal));
  }
  await db.transaction((tx) => tx.machine.deleteMany({ where: { id: machineId } }));
}
