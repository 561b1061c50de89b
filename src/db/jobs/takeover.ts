import pg from 'pg';

const SWEEP_MS = 1000;
const SHOW_PRESENCE = 'SELECT pg_try_advisory_lock(hashtextextended(owner, 0)) FROM unnest($1::text[]) owner';
const ABSENT_OWNERS = `
  SELECT DISTINCT locked_by AS owner FROM graphile_worker.jobs
  WHERE locked_by <> ALL($1) AND pg_try_advisory_xact_lock_shared(hashtextextended(locked_by, 0))`;
// A job loses its key when an equal one is queued while it runs, and if it then fails it would stay for ever, unrun.
const DROP_REPLACED =
  'SELECT FROM graphile_worker.complete_jobs(ARRAY(SELECT id FROM graphile_worker.jobs WHERE key IS NULL))';

/**
 * Frees the jobs of runners that have died, which graphile-worker would leave locked for four hours. A live runner
 * holds an advisory lock on each of its `owners`. This goes on until the function that it gives is called.
 */
export function takeOverJobs(config: pg.ClientConfig, owners: readonly string[]): () => Promise<void> {
  let client: pg.Client | undefined;
  let suspects: string[] = [];
  let timer: NodeJS.Timeout | undefined = setTimeout(tick);

  async function sweep(): Promise<void> {
    const isNew = !client;
    const session = (client ??= new pg.Client(config).on('error', () => undefined));
    if (isNew) await session.connect();
    await session.query(SHOW_PRESENCE, [owners]);
    const absent = (await session.query<{ owner: string }>(ABSENT_OWNERS, [owners])).rows.map(
      (row) => row.owner,
    );
    // Only those missed twice, as one that has just started or reconnected may not have its lock yet.
    const dead = absent.filter((owner) => suspects.includes(owner));
    suspects = absent;
    if (dead.length > 0) await session.query('SELECT graphile_worker.force_unlock_workers($1)', [dead]);
    await session.query(DROP_REPLACED);
  }

  async function disconnect(): Promise<void> {
    const old = client;
    client = undefined;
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
