import { expect } from '@jest/globals';
import pg from 'pg';
import { eventually } from '../db/support.js';

/** Takes a lock from outside, to stop the server at a known place in a transaction. */
export async function hold(url: string, statement: string) {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  await client.query(`BEGIN; ${statement}`);
  return {
    /** Resolves once the lock holds up this many others. */
    reached: (count = 1) =>
      eventually(async () => {
        const waiting =
          'SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))';
        expect((await client.query(waiting)).rowCount).toBeGreaterThanOrEqual(count);
      }),
    release: () => client.end(),
  };
}
