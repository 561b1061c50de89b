import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger, run, runMigrations, type RunnerOptions, type WorkerEvents } from 'graphile-worker';
import pg from 'pg';
import type { Database } from '../client.js';
import { isUnavailable } from '../errors.js';
import { takeOverJobs } from './takeover.js';
import type { Jobs } from './queue.js';
import { lockExclusive } from '../locks.js';
import { SetupError } from '../setup-error.js';

export type Tasks = { [Name in keyof Jobs]?: (payload: Jobs[Name]) => Promise<void> };

type Warn = (message: string) => void;

const UNLOCK_RETRY_MS = 500;
// How graphile-worker tells of migrations that it does not know: in an error or a warning, by their kind.
const NEWER_SCHEMA = /^Database is using Graphile Worker schema revision/;

/** With a pool of its own, as a runner keeps a connection to listen on. */
function optionsOf(db: Database, connections: number, warn: Warn): RunnerOptions & { pgPool: pg.Pool } {
  const pgPool = new pg.Pool({ ...db.pool.options, max: connections });
  pgPool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  const logger = new Logger(() => (level, message) => {
    if (['error', 'warning'].includes(level)) warn(message);
  });
  return { pgPool, logger, noHandleSignals: true, parsedCronItems: [] };
}

/** Brings the queue's own schema up to date. Any number of processes may call it at once. */
export async function migrateJobQueue(db: Database, warn: Warn): Promise<void> {
  function refuseIfNewer(message: string): void {
    if (NEWER_SCHEMA.test(message))
      throw new SetupError("The database's job queue was written by a newer lntq; upgrade this one.");
  }
  const warnings: string[] = [];
  const options = optionsOf(db, 1, (message) => warnings.push(message));
  await db
    .transaction(async (tx) => {
      await lockExclusive(tx, 'job queue');
      await runMigrations(options);
    })
    .catch((error: unknown) => {
      if (error instanceof Error) refuseIfNewer(error.message);
      throw error;
    })
    .finally(() => options.pgPool.end());
  warnings.forEach(refuseIfNewer);
  for (const message of warnings) warn(message);
}

/** Runs these kinds of job until the function that it gives is called. */
export async function runJobs(
  db: Database,
  tasks: Tasks,
  concurrency: number,
  warn: Warn,
): Promise<() => Promise<void>> {
  const options = optionsOf(db, concurrency + 1, warn);
  const events = new EventEmitter() as WorkerEvents;
  const owners: string[] = [];
  events.on('pool:create', ({ workerPool }) => owners.push(workerPool.id));

  // graphile-worker does not await its record of a job's end. If the database is away just then, the rejection would
  // end the process, and the job stay locked for hours. Unlocking may repeat a job, which each of them allows.
  let retry: NodeJS.Timeout | undefined;
  function unlockSoon(): void {
    clearTimeout(retry);
    retry = setTimeout(() => {
      if (options.pgPool.ending) return;
      options.pgPool.query('SELECT graphile_worker.force_unlock_workers($1)', [owners]).catch(unlockSoon);
    }, UNLOCK_RETRY_MS).unref();
  }
  process.on('unhandledRejection', (error) => {
    if (!isUnavailable(error)) throw error;
    unlockSoon();
  });

  const runner = await run({ ...options, events, concurrency, taskList: tasks as never });
  const stopTakeover = takeOverJobs(db.pool.options, owners);
  return () => runner.stop().finally(() => drain(options.pgPool).finally(stopTakeover));
}

/** A pool that is ending serves no more waiters, and the record of the last job's end may be one. */
async function drain(pool: pg.Pool): Promise<void> {
  do await sleep(5);
  while (pool.waitingCount > 0);
  await pool.end();
}
