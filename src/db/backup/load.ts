import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { Archive, Manifest } from '../../formats/archive.js';
import { FormatError, quote } from '../../formats/format-error.js';
import {
  applyMigration,
  checkApplied,
  checkHistory,
  type Migration,
  MIGRATION_LOCK,
  readHistory,
} from '../migrate.js';
import { SetupError } from '../setup-error.js';
import { listForeignKeys, listSequences, listTables, quoted } from './catalogue.js';

type Say = (line: string) => void;

/** Refuses an archive whose tables these migrations cannot make. */
export function checkMigrations({ migrations }: Manifest, known: Migration[]): void {
  for (const applied of migrations) {
    if (!known.some(({ name }) => name === applied.name))
      throw new FormatError(
        `it has migration ${quote(applied.name)}, which a newer lntq wrote; upgrade this one`,
      );
    checkApplied({ ...applied, finished: true }, known);
  }
}

/** Makes the tables as the archive knew them, fills them and brings them up to date, all in one transaction. */
export async function load(client: pg.Client, archive: Archive, known: Migration[], say: Say): Promise<void> {
  const { manifest } = archive;
  checkMigrations(manifest, known);
  const archived = known.filter(({ name }) => manifest.migrations.some((each) => each.name === name));

  await client.query('BEGIN');
  // A server that starts meanwhile waits here, as for another's migration.
  await client.query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
  const [taken] = await listTables(client, known);
  if (taken) {
    throw new SetupError(
      `The database already has tables with lntq's names, such as ${quote(taken.name)}, as it does once a server has ` +
        'started on it, and was left as it is. ' +
        'Restore with a --data-dir that does not exist yet, or the --database-url of a newly created database or schema, ' +
        'and start the server on that afterwards.',
    );
  }
  checkHistory(await readHistory(client), known);

  for (const migration of archived) await applyMigration(client, migration);
  await fillTables(client, archive, archived, say);
  await archive.finish();
  // An archive from lntq 0.1.0 may also list other programs' sequences, which may be here too.
  const sequences = await listSequences(client, archived);
  for (const { name, value } of manifest.sequences) {
    if (sequences.some((own) => own.name === name))
      await client.query('SELECT setval(quote_ident($1), $2)', [name, value]);
  }
  for (const migration of known.filter((each) => !archived.includes(each))) {
    say(`Applying migration ${migration.name}`);
    await applyMigration(client, migration);
  }
  say('Gathering statistics');
  await client.query(`ANALYZE ${quoted(...(await listTables(client, known)).map(({ name }) => name))}`);
  await client.query('COMMIT');
}

async function fillTables(
  client: pg.Client,
  archive: Archive,
  migrations: Migration[],
  say: Say,
): Promise<void> {
  const own = (await listTables(client, migrations)).map(({ name }) => name);
  // Without foreign keys, tables load in any order, and each key is checked once instead of row by row.
  const keys = await listForeignKeys(client, migrations);
  for (const { table, name } of keys)
    await client.query(`ALTER TABLE ${quoted(table)} DROP CONSTRAINT ${quoted(name)}`);
  // The archive already holds whatever a trigger or a migration has written.
  for (const name of own) await client.query(`ALTER TABLE ${quoted(name)} DISABLE TRIGGER USER`);
  await client.query(`TRUNCATE ${quoted(...own)}`);

  for (const { name, columns } of archive.manifest.tables) {
    if (own.includes(name)) {
      const copy = client.query(copyFrom(`COPY ${quoted(name)} (${quoted(...columns)}) FROM STDIN`));
      // A stream that has failed still hears of the connection's end.
      copy.on('error', () => undefined);
      await pipeline(archive.nextRows(), copy);
    } else {
      say(`warning: Table ${quote(name)} is not one of lntq's, and is left out.`);
      await archive.skipRows();
    }
  }

  say('Checking references');
  for (const name of own) await client.query(`ALTER TABLE ${quoted(name)} ENABLE TRIGGER USER`);
  for (const { table, name, definition } of keys)
    await client.query(`ALTER TABLE ${quoted(table)} ADD CONSTRAINT ${quoted(name)} ${definition}`);
}
