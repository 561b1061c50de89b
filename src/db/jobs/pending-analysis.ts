import type { Transaction } from '../client.js';
import { onMainLine } from '../main-line.js';
import { addJob } from './queue.js';
import { sql, type Sql } from '../sql.js';

/** `places` selects a machine's id, an order's sort key, and whether the data there has been examined before. */
async function request(tx: Transaction, places: Sql, testId: number | null = null): Promise<void> {
  const machines = await tx.$queryRaw<{ machineId: number }[]>`
    WITH added AS (
      INSERT INTO pending_analysis (machine_id, order_key, is_repeat, test_id)
      SELECT *, ${testId}::int FROM (${places}) place(machine_id, order_key, is_repeat) WHERE ${onMainLine(sql`order_key`)}
      RETURNING machine_id)
    SELECT DISTINCT machine_id AS "machineId" FROM added ORDER BY 1`;
  for (const { machineId } of machines) await addJob(tx, 'examine', { machineId });
}

/** Has a machine's series examined around an order at which its runs have changed, if that is on the main line. */
export function requestAnalysis(
  tx: Transaction,
  { machineId, orderKey }: { machineId: number; orderKey: string },
): Promise<void> {
  return request(tx, sql`VALUES (${machineId}::int, ${orderKey}, FALSE)`);
}

/** The same for each machine and sort key that `places` selects, and for only one test if that is given. */
export function requestAnalysisAt(tx: Transaction, places: Sql, testId?: number): Promise<void> {
  return request(tx, sql`SELECT *, FALSE FROM (${places}) changed`, testId);
}

/**
 * Has the examinations that are under way in a suite start again, and write nothing that they found in the old data.
 * They notice that the rows which they are working on have gone. The caller must have the suite to itself.
 */
export async function restartAnalysis(tx: Transaction, suiteId: number): Promise<void> {
  await tx.$executeRaw`
    UPDATE pending_analysis SET id = DEFAULT WHERE machine_id IN (SELECT id FROM machine WHERE suite_id = ${suiteId})`;
}

/** Has the series that an order is in examined, both where it is now and where it was. */
export function requestAnalysisOfMove(tx: Transaction, orderId: number, oldKey: string): Promise<void> {
  return request(
    tx,
    sql`SELECT DISTINCT machine_id, unnest(ARRAY[order_key, ${oldKey}]), FALSE FROM run WHERE order_id = ${orderId}`,
  );
}

/** Has the series examined at those of the runs that `ids` selects which were stored without that. */
export async function requestAnalysisOfSkipped(tx: Transaction, ids: Sql): Promise<void> {
  const skipped = sql`skipped_analysis AND id IN (${ids})`;
  await request(tx, sql`SELECT DISTINCT machine_id, order_key, FALSE FROM run WHERE ${skipped}`);
  await tx.$executeRaw`UPDATE run SET skipped_analysis = FALSE WHERE ${skipped}`;
}

export async function requestAnalysisOfSuite(tx: Transaction, suiteId: number): Promise<void> {
  const skipped = await tx.run.updateManyAndReturn({
    where: { suiteId, skippedAnalysis: true },
    data: { skippedAnalysis: false },
    select: { id: true },
  });
  const isRepeat = sql`NOT bool_or(id = ANY(${skipped.map(({ id }) => id)}::int[]))`;
  await request(
    tx,
    sql`SELECT machine_id, order_key, ${isRepeat} FROM run WHERE suite_id = ${suiteId} GROUP BY 1, 2`,
  );
}
