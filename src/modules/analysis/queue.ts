import type { Transaction } from '../../db/client.js';
import { addJob } from '../../db/jobs.js';
import { sql, type Sql } from '../../db/sql.js';

/** `places` selects pairs of a machine's id and an order's sort key. */
async function request(tx: Transaction, places: Sql): Promise<void> {
  const machines = await tx.$queryRaw<{ machineId: number }[]>`
    WITH added AS (INSERT INTO pending_analysis (machine_id, order_key) ${places} RETURNING machine_id)
    SELECT DISTINCT machine_id AS "machineId" FROM added ORDER BY 1`;
  for (const { machineId } of machines) await addJob(tx, 'examine', { machineId });
}

/** Has a machine's series examined around an order at which its runs have changed. */
export function requestAnalysis(
  tx: Transaction,
  { machineId, orderKey }: { machineId: number; orderKey: string },
): Promise<void> {
  return request(tx, sql`VALUES (${machineId}::int, ${orderKey})`);
}

/** Has the series that an order is in examined, both where it is now and where it was. */
export function requestAnalysisOfMove(tx: Transaction, orderId: number, oldKey: string): Promise<void> {
  return request(
    tx,
    sql`SELECT DISTINCT machine_id, unnest(ARRAY[order_key, ${oldKey}]) FROM run WHERE order_id = ${orderId}`,
  );
}

export function requestAnalysisOfSuite(tx: Transaction, suiteId: number): Promise<void> {
  return request(tx, sql`SELECT DISTINCT machine_id, order_key FROM run WHERE suite_id = ${suiteId}`);
}
