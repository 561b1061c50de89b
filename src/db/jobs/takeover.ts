import type { Connector } from '../connection/connector.js';
import { inQueue } from './queue.js';

const SWEEP_MS = 1000;
// An owner's id is random, so its lock is apart from those of other queues.
const SHOW_PRESENCE = 'SELECT pg_try_advisory_lock(hashtextextended(owner, 0)) FROM unnest($1::text[]) owner';

/** The statement that frees the jobs of the owners in its parameter. */
export const unlockingOf = (connector: Connector): string =>
  `SELECT ${inQueue(connector, 'force_unlock_workers').text}($1)`;

/**
 * Frees the jobs of runners that have died, which graphile-worker would leave locked for four hours. A live runner
 * holds an advisory lock on each of its `owners`. This goes on until the function that it gives is called.
 */
export function takeOverJobs(connector: Connector, owners: readonly string[]): () => Promise<void> {
  const jobs = inQueue(connector, 'jobs').text;
  const absentOwners = `
    SELECT DISTINCT locked_by AS owner FROM ${jobs}
    WHERE locked_by <> ALL($1) AND pg_try_advisory_xact_lock_shared(hashtextextended(locked_by, 0))`;
  // A job loses its key when an equal one is queued while it runs, and if it then fails it would stay for ever, unrun.
  const dropReplaced = `
    SELECT FROM ${inQueue(connector, 'complete_jobs').text}(ARRAY(SELECT id FROM ${jobs} WHERE key IS NULL))`;

  let current: ReturnType<Connector['createSession']> | undefined;
  let suspects: string[] = [];
  let timer: NodeJS.Timeout | undefined = setTimeout(tick);

  async function sweep(): Promise<void> {
    const { client: session, ready } = (current ??= connector.createSession());
    await ready;
    await session.query(SHOW_PRESENCE, [owners]);
    const absent = (await session.query<{ owner: string }>(absentOwners, [owners])).rows.map(
      (row) => row.owner,
    );
    // Only those missed twice, as one that has just started or reconnected may not have its lock yet.
    const dead = absent.filter((owner) => suspects.includes(owner));
    suspects = absent;
    if (dead.length > 0) await session.query(unlockingOf(connector), [dead]);
    await session.query(dropReplaced);
  }

  async function disconnect(): Promise<void> {
    const old = current?.client;
    current = undefined;
    suspects = [];
    await old?.end();
  }

  function tick(): void {
    void sweep()
      .catch(disconnect)
      .then(() => (timer &&= setTimeout(tick, SWEEP_MS)));
  }

  return () => {
    clearTimeout(timer);
    timer = undefined;
    return disconnect();
  };
}
