import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { Archive, Manifest } from '../../formats/archive.js';
import { FormatError, quote } from '../../formats/format-error.js';
import { applyMigration, checkApplied, type Migration, MIGRATION_LOCK } from '../migrate.js';
import { SetupError } from '../setup-error.js';
import { listForeignKeys, listTables, quoted } from './catalogue.js';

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
  const isArchived = ({ name }: Migration): boolean => manifest.migrations.some((each) => each.name === name);

  await client.query('BEGIN');
  // A server that starts meanwhile waits here, as for another's migration.
  await client.query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
  if ((await listTables(client)).length > 0) {
    throw new SetupError(
      'The database already has tables, as it does once a server has started on it, and was left as it is. ' +
        'Restore with a --data-dir that does not exist yet, or the --database-url of a newly created database or schema, ' +
        'and start the server on that afterwards.',
    );
  }

  for (const migration of known.filter(isArchived)) await applyMigration(client, migration);
  await fillTables(client, archive, say);
  await archive.finish();
  for (const { name, value } of manifest.sequences)
    await client.query('SELECT setval(to_regclass(quote_ident($1)), $2)', [name, value]);
  for (const migration of known.filter((each) => !isArchived(each))) {
    say(`Applying migration ${migration.name}`);
    await applyMigration(client, migration);
  }
  say('Gathering statistics');
  await client.query(`ANALYZE ${quoted(...(await listTables(client)).map(({ name }) => name))}`);
  await client.query('COMMIT');
}

async function fillTables(client: pg.Client, archive: Archive, say: Say): Promise<void> {
  const own = (await listTables(client)).map(({ name }) => name);
  // Without foreign keys, tables load in any order, and each key is checked once instead of row by row.
  const keys = await listForeignKeys(client);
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
