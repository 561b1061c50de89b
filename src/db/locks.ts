import type { Transaction } from './client.js';

/** Waits until no other transaction holds `name`, and holds it to the end of this one. */
export async function lockExclusive(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}

/** Holds `name` along with other sharers, keeping out anyone who wants it alone. */
export async function lockShared(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock_shared(hashtextextended(${name}, 0))`;
}
