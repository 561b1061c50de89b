import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type pg from 'pg';
import { SetupError } from './setup-error.js';

const MIGRATIONS = fileURLToPath(new URL('../../prisma/migrations', import.meta.url));
const OLDEST_POSTGRES = 15;
const NO_PRIVILEGE = '42501';
// The table, and in `public` the lock, are Prisma's, so that its CLI and lntq can work on one database.
// Other schemas have a lock each, so that a long migration or restore holds up no other lntq.
export const MIGRATION_LOCK = `CASE current_schema()
  WHEN 'public' THEN 72707369 ELSE hashtextextended(current_schema(), 72707369) END`;
const CREATE_HISTORY = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id VARCHAR(36) PRIMARY KEY NOT NULL,
    checksum VARCHAR(64) NOT NULL,
    finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL,
    logs TEXT,
    rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    applied_steps_count INTEGER NOT NULL DEFAULT 0
  )`;

export interface Migration {
  name: string;
  sql: string;
  checksum: string;
}

interface Applied {
  name: string;
  checksum: string;
  finished: boolean;
}

/** Brings the database up to date. Any number of processes may call it at once. */
export async function migrate(pool: pg.Pool, folder = MIGRATIONS): Promise<void> {
  const migrations = await readMigrations(folder);
  const client = await pool.connect();
  // A lost connection also fails the query in flight; unheard, the event would end the process.
  client.on('error', () => undefined);
  try {
    await checkServer(client);
    // The pool's limits suit requests, not a migration or the wait for another process's.
    await client.query('SET statement_timeout = 0; SET lock_timeout = 0');
    await client.query(`SELECT pg_advisory_lock(${MIGRATION_LOCK})`);
    const history = await readHistory(client);
    checkHistory(history, migrations);
    for (const migration of migrations) {
      if (history.some(({ name }) => name === migration.name)) continue;
      await client.query('BEGIN');
      await applyMigration(client, migration);
      await client.query('COMMIT');
    }
  } finally {
    // Closing the connection frees the lock and rolls back a migration that failed.
    client.release(true);
  }
}

export async function readMigrations(folder = MIGRATIONS): Promise<Migration[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  return Promise.all(
    names.sort().map(async (name) => {
      // A checkout that converts line ends must not change the checksum.
      const sql = (await readFile(join(folder, name, 'migration.sql'), 'utf8')).replaceAll('\r\n', '\n');
      return { name, sql, checksum: createHash('sha256').update(sql).digest('hex') };
    }),
  );
}

export async function checkServer(client: pg.ClientBase): Promise<void> {
  const major = Math.floor(Number(await setting(client, 'server_version_num')) / 10_000);
  if (major < OLDEST_POSTGRES) {
    throw new SetupError(
      `lntq needs PostgreSQL ${OLDEST_POSTGRES} or later, but the server is version ${major}.`,
    );
  }
  const encoding = await setting(client, 'server_encoding');
  if (encoding !== 'UTF8') {
    throw new SetupError(`The database's encoding is ${encoding}; create it with ENCODING 'UTF8'.`);
  }
}

async function setting(client: pg.ClientBase, name: string): Promise<string> {
  const { rows } = await client.query<{ value: string }>('SELECT current_setting($1) AS value', [name]);
  return rows[0]?.value ?? '';
}

export async function readHistory(client: pg.ClientBase): Promise<Applied[]> {
  const table = await client.query(`SELECT WHERE to_regclass('_prisma_migrations') IS NOT NULL`);
  if (table.rowCount === 0) return [];
  const { rows } = await client.query<Applied>(`
    SELECT migration_name AS name, checksum, finished_at IS NOT NULL AS finished
    FROM _prisma_migrations WHERE rolled_back_at IS NULL ORDER BY migration_name`);
  return rows;
}

export function checkHistory(history: Applied[], migrations: Migration[]): void {
  if (history.length > 0 && !history.some(({ name }) => name === migrations[0]?.name)) {
    throw new SetupError(
      "The schema's _prisma_migrations table belongs to another program; give lntq a schema of its own.",
    );
  }
  for (const applied of history) checkApplied(applied, migrations);
}

export function checkApplied({ name, checksum, finished }: Applied, migrations: Migration[]): void {
  const known = migrations.find((migration) => migration.name === name);
  if (!known) {
    throw new SetupError(`The database has migration ${name}, which a newer lntq wrote; upgrade this one.`);
  }
  if (known.checksum !== checksum) {
    throw new SetupError(`Migration ${name} has changed since it was applied to this database.`);
  }
  if (!finished) {
    throw new SetupError(`Another tool left migration ${name} unfinished; see "prisma migrate resolve".`);
  }
}

/** The caller begins and ends the transaction. */
export async function applyMigration(
  client: pg.ClientBase,
  { name, sql, checksum }: Migration,
): Promise<void> {
  try {
    await client.query(CREATE_HISTORY);
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), checksum, name],
    );
  } catch (cause) {
    // Typically a missing privilege, or a database that holds another program's tables.
    const { message, code } = cause as pg.DatabaseError;
    const remedy =
      code === NO_PRIVILEGE
        ? " Make lntq's role the owner of the database, or of a schema that is first in its search_path."
        : '';
    throw new SetupError(`Migration ${name} failed and was undone: ${message}.${remedy}`, { cause });
  }
}
