import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { addJob } from '../../db/jobs/queue.js';
import { sql } from '../../db/sql.js';
import { writeToSuite } from '../suites/service.js';
import { type Machine, noSuchMachine } from '../machines/service.js';

// A submission may need an order or a profile that these runs share, and waits for one such step at most.
const RUNS_AT_A_TIME = 5;
const TAKEOVER_SECONDS = 60;

/** Frees the name at once, and then deletes the history outside the suite's lock, so that submissions go on. */
export const deleteMachine = requires('manage', async (context, suiteName: string, name: string) => {
  const machine = await writeToSuite(context, suiteName, async (tx, suite) => {
    const [renamed] = await tx.$queryRaw<Pick<Machine, 'id' | 'uuid'>[]>`
      UPDATE machine SET name = 'deleting-' || gen_random_uuid()
      WHERE suite_id = ${suite.id} AND name = ${name} RETURNING id, uuid`;
    if (!renamed) return noSuchMachine(suite, name);
    // In case this process dies first. The row is for a backup, which leaves out the job.
    await tx.pendingDeletion.createMany({ data: { machineId: renamed.id }, skipDuplicates: true });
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
export async function purgeMachine({ db, read }: Context, machineId: number): Promise<void> {
  // A queue can outlive its tables, and then its job names some other machine.
  if ((await db.prisma.pendingDeletion.count({ where: { machineId } })) === 0) return;
  await db.transaction((tx) => tx.pendingAnalysis.deleteMany({ where: { machineId } }));
  for (;;) {
    // From the end, so that an examination that is under way sees no gap to take for a change.
    const runs = await read<{ id: number }>(sql`
      SELECT id FROM run WHERE machine_id = ${machineId} ORDER BY order_key DESC LIMIT ${RUNS_AT_A_TIME}`);
    if (runs.length === 0) break;
    await db.transaction((tx) => tx.run.deleteMany({ where: { id: { in: runs.map(({ id }) => id) } } }));
  }
  await db.transaction((tx) => tx.machine.deleteMany({ where: { id: machineId } }));
}
