import type { Database, Transaction } from './client.js';
import { onlyRow, type Sql, sql } from './sql.js';

/** Advisory locks belong to the whole database, so the schema keeps one lntq's apart from another's. */
const keyOf = (name: string): Sql => sql`hashtextextended(${name}, hashtextextended(current_schema(), 0))`;

/** Waits until no other transaction holds `name`, and holds it to the end of this one. */
export async function lockExclusive(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${keyOf(name)})`;
}

/** Holds `name` along with other sharers, keeping out anyone who wants it alone. */
export async function lockShared(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock_shared(${keyOf(name)})`;
}

/** Does `work` while holding `name`, across its transactions. Gives false at once if someone else holds it. */
export async function tryWithLock(
  { pool }: Database,
  name: string,
  work: () => Promise<void>,
): Promise<boolean> {
  const client = await pool.connect();
  const key = keyOf(name);
  const call = (lock: string): Promise<{ rows: { done: boolean }[] }> =>
    client.query(`SELECT ${lock}(${key.text}) AS done`, key.values);
  try {
    if (!onlyRow((await call('pg_try_advisory_lock')).rows).done) return false;
    await work().finally(() => call('pg_advisory_unlock'));
    return true;
  } finally {
    client.release();
  }
}
