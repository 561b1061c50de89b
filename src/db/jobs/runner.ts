import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { run, type WorkerEvents } from 'graphile-worker';
import type pg from 'pg';
import type { Database } from '../client.js';
import { isDiskFull, isReadOnly, isUnavailable } from '../errors.js';
import type { Warn } from '../warn.js';
import { optionsOf } from './options.js';
import type { Jobs } from './queue.js';
import { takeOverJobs, unlockingOf } from './takeover.js';

export type Tasks = { [Name in keyof Jobs]?: (payload: Jobs[Name]) => Promise<void> };

const UNLOCK_RETRY_MS = 500;

/** Runs these kinds of job until the function that it gives is called. */
export async function runJobs(
  db: Database,
  tasks: Tasks,
  concurrency: number,
  warn: Warn,
): Promise<() => Promise<void>> {
  const options = optionsOf(db.connector, concurrency + 1, warn);
  const events = new EventEmitter() as WorkerEvents;
  const owners: string[] = [];
  events.on('pool:create', ({ workerPool }) => owners.push(workerPool.id));

  // graphile-worker does not await its record of a job's end. If the database cannot take it, the rejection would
  // end the process, and the job stay locked for hours. Unlocking may repeat a job, which each of them allows.
  let retry: NodeJS.Timeout | undefined;
  function unlockSoon(): void {
    clearTimeout(retry);
    retry = setTimeout(() => {
      if (options.pgPool.ending) return;
      options.pgPool.query(unlockingOf(db.connector), [owners]).catch(unlockSoon);
    }, UNLOCK_RETRY_MS).unref();
  }
  process.on('unhandledRejection', (error) => {
    if (!isUnavailable(error) && !isReadOnly(error) && !isDiskFull(error)) throw error;
    unlockSoon();
  });

  const runner = await run({ ...options, events, concurrency, taskList: tasks as never });
  const stopTakeover = takeOverJobs(db.connector, owners);
  return () => runner.stop().finally(() => drain(options.pgPool).finally(stopTakeover));
}

/** A pool that is ending serves no more waiters, and the record of the last job's end may be one. */
async function drain(pool: pg.Pool): Promise<void> {
  do await sleep(5);
  while (pool.waitingCount > 0);
  await pool.end();
}
