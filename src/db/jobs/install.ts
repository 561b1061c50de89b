import { runMigrations } from 'graphile-worker';
import pg from 'pg';
import { quote } from '../../formats/format-error.js';
import type { Database } from '../client.js';
import { type Installation, QUEUE_MARK } from '../connection/installation.js';
import { lockExclusive } from '../locks.js';
import { SetupError } from '../setup-error.js';
import type { Warn } from '../warn.js';
import { takeReleaseJobs } from './handover.js';
import { optionsOf } from './options.js';
import { inQueue } from './queue.js';

// How graphile-worker tells of migrations that it does not know: in an error or a warning, by their kind.
const NEWER_SCHEMA = /^Database is using Graphile Worker schema revision/;

/** Makes the job queue, or brings it up to date. Any number of processes may call it at once. */
export async function installJobQueue(db: Database, warn: Warn): Promise<void> {
  const { installation } = db.connector;
  const warnings: string[] = [];
  const options = optionsOf(db.connector, 1, (message) => warnings.push(message));
  try {
    await db.transaction(async (tx) => {
      await lockExclusive(tx, 'job queue');
      await claimSchema(options.pgPool, installation);
      await runMigrations(options);
      warnings.forEach(refuseIfNewer);
      const mark = inQueue(tx, QUEUE_MARK);
      const isNew = await tx.$executeRaw`INSERT INTO ${mark} SELECT WHERE NOT EXISTS (SELECT FROM ${mark})`;
      if (isNew) await takeReleaseJobs(tx, options.pgPool);
    });
  } catch (error) {
    if (error instanceof Error) refuseIfNewer(error.message);
    throw error instanceof pg.DatabaseError ? cannotInstall(installation, error.message) : error;
  } finally {
    await options.pgPool.end();
  }
  for (const message of warnings) warn(message);
}

/**
 * Makes graphile-worker's first table for it, since its own way needs the right to create schemas even if the schema
 * exists. Where that table is another program's, this fails instead of sharing it.
 */
async function claimSchema(pool: pg.Pool, installation: Installation): Promise<void> {
  const schema = pg.escapeIdentifier(installation.queueSchema);
  // graphile-worker puts the name into dollar-quoted SQL, through String.replace.
  if (schema.includes('$')) throw cannotInstall(installation, 'its name has a dollar sign');
  const { rows } = await pool.query<{ exists: boolean; isClaimed: boolean }>(
    'SELECT to_regnamespace($1) IS NOT NULL AS exists, to_regclass($2) IS NOT NULL AS "isClaimed"',
    [schema, `${schema}.${QUEUE_MARK}`],
  );
  if (rows[0]?.isClaimed) return;
  await pool.query(`
    ${rows[0]?.exists ? '' : `CREATE SCHEMA ${schema};`}
    CREATE TABLE ${schema}.migrations (
      id int PRIMARY KEY, ts timestamptz NOT NULL DEFAULT now(), breaking boolean NOT NULL DEFAULT false);
    CREATE TABLE ${schema}.${QUEUE_MARK} (ready_at timestamptz PRIMARY KEY DEFAULT now())`);
}

function cannotInstall({ queueSchema, ownQueueSchema }: Installation, reason: string): SetupError {
  return new SetupError(
    `Cannot keep the job queue in the schema ${quote(queueSchema)}: ${reason}. ` +
      `Give lntq's role a schema named ${ownQueueSchema} that it owns and nothing else uses.`,
  );
}

function refuseIfNewer(message: string): void {
  if (NEWER_SCHEMA.test(message))
    throw new SetupError("The database's job queue was written by a newer lntq; upgrade this one.");
}
