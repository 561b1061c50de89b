import type pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { type Table, writeArchive } from '../../formats/archive.js';
import { checkHistory, type Migration, MIGRATION_LOCK, readHistory } from '../migrate.js';
import { SetupError } from '../setup-error.js';
import { listSequences, listTables, quoted } from './catalogue.js';

/** Takes a snapshot of the database, which is read as the archive's bytes are. */
export async function dump(client: pg.Client, known: Migration[]): Promise<AsyncIterable<Buffer>> {
  // No migration may come between the snapshot and the locks that keep the tables' shapes. Writers go on.
  await client.query(`SELECT pg_advisory_lock_shared(${MIGRATION_LOCK})`);
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
  const createdAt = new Date().toISOString();
  const history = await readHistory(client);
  if (history.length === 0)
    throw new SetupError('The database holds nothing of lntq; check --data-dir or --database-url.');
  checkHistory(history, known);
  const applied = known.filter(({ name }) => history.some((each) => each.name === name));
  const tables = await listTables(client, applied);
  await client.query(`LOCK ${quoted(...tables.map(({ name }) => name))} IN ACCESS SHARE MODE`);
  await client.query(`SELECT pg_advisory_unlock_shared(${MIGRATION_LOCK})`);

  const migrations = history.map(({ name, checksum }) => ({ name, checksum }));
  // Sequences ignore snapshots. Read after this one began, they are past every id in it.
  const sequences = (await listSequences(client, applied)).flatMap(({ name, value }) =>
    value === null ? [] : { name, value },
  );
  const rowsOf = ({ name, columns }: Table): AsyncIterable<Buffer> =>
    client
      .query(copyTo(`COPY (SELECT ${quoted(...columns)} FROM ${quoted(name)}) TO STDOUT`))
      // A stream that its reader has left still hears of the connection's end.
      .on('error', () => undefined);
  return writeArchive({ createdAt, migrations, tables, sequences }, rowsOf);
}
