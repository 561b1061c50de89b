import type { Database, Transaction } from './client.js';
import { onlyRow } from './sql.js';

/** Waits until no other transaction holds `name`, and holds it to the end of this one. */
export async function lockExclusive(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}

/** Holds `name` along with other sharers, keeping out anyone who wants it alone. */
export async function lockShared(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock_shared(hashtextextended(${name}, 0))`;
}

/** Does `work` while holding `name`, across its transactions. Gives false at once if someone else holds it. */
export async function tryWithLock(
  { pool }: Database,
  name: string,
  work: () => Promise<void>,
): Promise<boolean> {
  const client = await pool.connect();
  // A lost connection fails the work too; unheard, the event would end the process.
  const ignore = (): undefined => undefined;
  client.on('error', ignore);
  const call = (lock: string): Promise<{ rows: { done: boolean }[] }> =>
    client.query(`SELECT ${lock}(hashtextextended($1, 0)) AS done`, [name]);
  try {
    if (!onlyRow((await call('pg_try_advisory_lock')).rows).done) return false;
    await work().finally(() => call('pg_advisory_unlock'));
    return true;
  } finally {
    client.off('error', ignore).release();
  }
}
