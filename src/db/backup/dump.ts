import type pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { type Table, writeArchive } from '../../formats/archive.js';
import type { Jobs } from '../jobs/queue.js';
import { checkApplied, type Migration, MIGRATION_LOCK, readHistory } from '../migrate.js';
import { SetupError } from '../setup-error.js';
import { listSequences, listTables, quoted } from './catalogue.js';

export interface Dump {
  bytes: AsyncIterable<Buffer>;
  /** The job queue is not in an archive, and these are the jobs that a start does not queue again. */
  queuedPosts: number;
}

/** Takes a snapshot of the database, which is read as the archive's bytes are. */
export async function dump(client: pg.Client, known: Migration[]): Promise<Dump> {
  // No migration may come between the snapshot and the locks that keep the tables' shapes. Writers go on.
  await client.query('SELECT pg_advisory_lock_shared($1)', [MIGRATION_LOCK]);
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
  const createdAt = new Date().toISOString();
  const history = await readHistory(client);
  if (history.length === 0)
    throw new SetupError('The database holds nothing of lntq; check --data-dir or --database-url.');
  for (const applied of history) checkApplied(applied, known);
  const tables = await listTables(client);
  await client.query(`LOCK ${quoted(...tables.map(({ name }) => name))} IN ACCESS SHARE MODE`);
  await client.query('SELECT pg_advisory_unlock_shared($1)', [MIGRATION_LOCK]);

  const migrations = history.map(({ name, checksum }) => ({ name, checksum }));
  // Sequences ignore snapshots. Read after this one began, they are past every id in it.
  const sequences = await listSequences(client);
  const rowsOf = ({ name, columns }: Table): AsyncIterable<Buffer> =>
    client
      .query(copyTo(`COPY (SELECT ${quoted(...columns)} FROM ${quoted(name)}) TO STDOUT`))
      // A stream that its reader has left still hears of the connection's end.
      .on('error', () => undefined);
  return {
    queuedPosts: await countJobs(client, 'webhook'),
    bytes: writeArchive({ createdAt, migrations, tables, sequences }, rowsOf),
  };
}

async function countJobs(client: pg.Client, name: keyof Jobs): Promise<number> {
  const queue = await client.query(`
    SELECT FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname = 'graphile_worker' AND relname = 'jobs'
      AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')`);
  if (queue.rowCount === 0) return 0;
  const jobs = await client.query(
    'SELECT FROM graphile_worker.jobs WHERE task_identifier = $1 AND attempts < max_attempts',
    [name],
  );
  return jobs.rows.length;
}
