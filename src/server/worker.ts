import { Logger, run, runMigrations } from 'graphile-worker';
import pg from 'pg';
import type { Logger as Log } from 'pino';
import { type Context, createContext } from '../api/context.js';
import type { Jobs } from '../db/jobs.js';
import { examineMachine } from '../modules/analysis/examine.js';
import { resumeAnalysis } from '../modules/analysis/service.js';

// Jobs share the one thread, so more would not be faster; these keep a slow one from holding up the rest.
const CONCURRENCY = 3;

/** Runs background jobs until the function that it gives is called. */
export async function startWorker(operator: Context, log: Log): Promise<() => Promise<void>> {
  const fresh = (): Context => createContext(operator.db, operator.cursors, operator.caller);
  const tasks: { [Name in keyof Jobs]: (payload: Jobs[Name]) => Promise<void> } = {
    examine: ({ machineId }) => examineMachine(fresh(), machineId),
    webhook: () => Promise.resolve(),
  };

  // A pool of its own, as it keeps a connection to listen on.
  const pgPool = new pg.Pool({ ...operator.db.pool.options, max: CONCURRENCY });
  pgPool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  const logger = new Logger(() => (level, message) => {
    if (['error', 'warning'].includes(level)) log.warn(message);
  });
  const options = { pgPool, logger, noHandleSignals: true, parsedCronItems: [] };

  await runMigrations(options);
  await resumeAnalysis(operator);
  const runner = await run({ ...options, concurrency: CONCURRENCY, taskList: tasks as never });
  return () => runner.stop().finally(() => pgPool.end());
}
