import type { Context } from '../../api/context.js';
import type { Transaction } from '../../db/client.js';
import { Prisma, type RemovalReason } from '../../db/generated/client.js';
import { sql } from '../../db/sql.js';
import { removeCoverage } from '../tests/coverage.js';

/** Why runs are removed, by which key, and whether the trash keeps them. */
export interface Removal {
  reason: RemovalReason;
  by: string | null;
  isKept: boolean;
}

export function removalOf({ caller, trashDays }: Context, reason: RemovalReason): Removal {
  return { reason, by: caller.keyName ?? null, isKept: trashDays > 0 };
}

/** Removes some runs of one locked machine, with what is derived from them. Gives how many there were. */
export async function removeRuns(
  tx: Transaction,
  machineId: number,
  runIds: number[],
  removal: Removal,
): Promise<number> {
  await removeCoverage(tx, machineId, runIds);
  // A summary knows only its runs' ids, and one of these may have superseded values in a run that stays.
  await tx.$executeRaw`
    DELETE FROM summary WHERE machine_id = ${machineId}
      AND metric_id = ANY(ARRAY(SELECT metric.id FROM metric JOIN machine USING (suite_id) WHERE machine.id = ${machineId}))
      AND order_id = ANY(ARRAY(SELECT order_id FROM run WHERE id = ANY(${runIds}::int[])))`;
  return moveToTrash(tx, runIds, removal);
}

/** Moves those of the runs that still exist, and gives their number. */
export async function moveToTrash(tx: Transaction, runIds: number[], removal: Removal): Promise<number> {
  const runs = await tx.$queryRaw<{ id: number }[]>`
    SELECT id FROM run WHERE id = ANY(${runIds}::int[]) ORDER BY id FOR UPDATE`;
  const ids = runs.map(({ id }) => id);
  if (removal.isKept) await copyToTrash(tx, ids, removal);
  return (await tx.run.deleteMany({ where: { id: { in: ids } } })).count;
}

async function copyToTrash(tx: Transaction, ids: number[], { reason, by }: Removal): Promise<void> {
  const ofRuns = sql`run_id = ANY(${ids}::int[])`;
  await tx.$executeRaw`
    INSERT INTO trashed_run (id, uuid, suite_id, machine_id, machine_name, machine_info, order_id, order_fields,
      start_time, end_time, parameters, metrics, field_change_ids, removed_at, removed_by, reason)
    SELECT run.id, run.uuid, run.suite_id,
      CASE WHEN deletion.machine_id IS NULL THEN machine.id END,
      coalesce(deletion.name, machine.name),
      CASE WHEN deletion.machine_id IS NOT NULL THEN machine.info END,
      order_id, (SELECT fields FROM "order" WHERE id = order_id), start_time, end_time, parameters,
      (SELECT coalesce(jsonb_agg(used), '[]') FROM (SELECT id, name, type FROM metric WHERE id = ANY(metric_ids)) used),
      ARRAY(SELECT id FROM field_change WHERE run_id = run.id),
      statement_timestamp(), ${by}::text, ${reason}::removal_reason
    FROM run JOIN machine ON machine.id = run.machine_id
      LEFT JOIN pending_deletion deletion ON deletion.machine_id = machine.id
    WHERE run.id = ANY(${ids}::int[])`;
  await tx.$executeRaw`
    INSERT INTO trashed_measurement (run_id, test_id, sample_count, metrics)
    SELECT run_id, test_id, sample_count, metrics FROM measurement WHERE ${ofRuns}`;
  await copyProfileLinks(tx, ids, 'run_profile', 'trashed_profile');
}

type LinkTable = 'run_profile' | 'trashed_profile';

/** Gives some runs' profiles to their copies in the trash or out of it, just before the originals are deleted. */
export async function copyProfileLinks(
  tx: Transaction,
  runIds: number[],
  from: LinkTable,
  to: LinkTable,
): Promise<void> {
  const links = sql`${Prisma.raw(from)} WHERE run_id = ANY(${runIds}::int[])`;
  // The deletion's trigger takes these locks too. Two writers who first held only the links' weaker ones would deadlock.
  const count = await tx.$executeRaw`
    SELECT FROM profile WHERE id IN (SELECT profile_id FROM ${links}) ORDER BY digest FOR UPDATE`;
  if (count === 0) return;
  await tx.$executeRaw`
    INSERT INTO ${Prisma.raw(to)} (run_id, test_id, profile_id) SELECT run_id, test_id, profile_id FROM ${links}`;
}
