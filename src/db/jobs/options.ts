import { Logger, type RunnerOptions } from 'graphile-worker';
import pg from 'pg';
import type { Connector } from '../connection/connector.js';
import type { Warn } from '../warn.js';

const MIGRATION_CHANNEL = 'worker:migrate';
// The driver warns of a statement's name past 63 characters, and graphile-worker puts the schema's name in each.
const LONGEST_SCHEMA_TO_PREPARE = 45;

/**
 * graphile-worker announces a migration to the whole database without naming its schema, and each runner that hears
 * of it stops for good. So lntq's queue neither makes nor hears such announcements.
 */
class QueueClient extends pg.Client {
  override emit(event: string, ...details: unknown[]): boolean {
    const isAnnouncement =
      event === 'notification' && (details[0] as pg.Notification).channel === MIGRATION_CHANNEL;
    return !isAnnouncement && super.emit(event, ...details);
  }

  override query(...args: unknown[]): never {
    const isAnnouncement = Array.isArray(args[1]) && args[1][0] === MIGRATION_CHANNEL;
    return super.query(...((isAnnouncement ? ['SELECT'] : args) as [string])) as never;
  }
}

/** With a pool of its own, as a runner keeps a connection to listen on. */
export function optionsOf(
  { createPool, installation: { queueSchema } }: Connector,
  connections: number,
  warn: Warn,
): RunnerOptions & { pgPool: pg.Pool } {
  return {
    pgPool: createPool({ max: connections, Client: QueueClient }),
    schema: queueSchema,
    noPreparedStatements: queueSchema.length > LONGEST_SCHEMA_TO_PREPARE,
    logger: new Logger(() => (level, message) => {
      if (['error', 'warning'].includes(level)) warn(message);
    }),
    noHandleSignals: true,
    parsedCronItems: [],
  };
}
