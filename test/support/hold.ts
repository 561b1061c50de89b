import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';

const WAITING = 'SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))';

/** Takes a lock from outside, to stop the server at a known place in a transaction. */
export async function hold(url: string, statement: string) {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  await client.query(`BEGIN; ${statement}`);
  return {
    /** Resolves once the lock holds up this many others. */
    async reached(count = 1) {
      while ((await client.query(WAITING)).rows.length < count) await sleep(25);
    },
    /** Resolves once it holds up no more than this many. */
    async eased(count: number) {
      for (let tries = 400; (await client.query(WAITING)).rows.length > count; tries--) {
        if (tries === 0) throw new Error(`The lock still holds up more than ${count}`);
        await sleep(25);
      }
    },
    release: () => client.end(),
  };
}
