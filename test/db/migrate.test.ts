import { createHash } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import pg from 'pg';
import { type EmbeddedDatabase, startEmbedded } from '../../src/db/embedded/index.js';
import { migrate } from '../../src/db/migrate.js';
import { expectSetupError, query, tempFolder } from './support.js';

const root = tempFolder();
const FIRST = 'CREATE TABLE a (n int);\n';
const SECOND = 'CREATE TABLE b (n int);\n';
const pools: pg.Pool[] = [];
let server: EmbeddedDatabase;
let serial = 0;

beforeAll(async () => {
  server = await startEmbedded(join(root, 'data'));
});

afterEach(() => Promise.all(pools.splice(0).map((pool) => pool.end())));

afterAll(async () => {
  await server.stop();
  rmSync(root, { recursive: true });
});

async function newDatabase(clauses = '', config: pg.PoolConfig = {}) {
  const url = new URL(server.url);
  url.pathname = `db${++serial}`;
  url.searchParams.delete('options');
  await query(server.url, `CREATE DATABASE db${serial} ${clauses}`);
  const pool = new pg.Pool({ connectionString: url.href, ...config }).on('error', () => undefined);
  pools.push(pool);
  return pool;
}

function migrations(...scripts: string[]) {
  const folder = join(root, `migrations${++serial}`);
  scripts.forEach((sql, index) => {
    mkdirSync(join(folder, `m${index + 1}`), { recursive: true });
    writeFileSync(join(folder, `m${index + 1}`, 'migration.sql'), sql);
  });
  return folder;
}

async function tables(pool: pg.Pool) {
  const { rows } = await pool.query(`SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1`);
  return rows.map(({ tablename }) => tablename);
}

test("applies the project's migrations once, however many callers there are", async () => {
  const pool = await newDatabase();
  await Promise.all([migrate(pool), migrate(pool), migrate(pool)]);
  expect(await tables(pool)).toContain('suite');
  const repeats = await pool.query(
    'SELECT FROM _prisma_migrations GROUP BY migration_name HAVING count(*) > 1',
  );
  expect(repeats.rowCount).toBe(0);
});

test('applies only what is new, and records it as Prisma does', async () => {
  const pool = await newDatabase();
  await migrate(pool, migrations(FIRST));
  await migrate(pool, migrations(FIRST, SECOND));
  expect((await pool.query('SELECT * FROM _prisma_migrations ORDER BY migration_name')).rows).toMatchObject(
    [FIRST, SECOND].map((sql, index) => ({
      migration_name: `m${index + 1}`,
      checksum: createHash('sha256').update(sql).digest('hex'),
      finished_at: expect.any(Date),
      applied_steps_count: 1,
    })),
  );
});

test('undoes a migration that fails, and can go on afterwards', async () => {
  const pool = await newDatabase();
  await expectSetupError(
    migrate(pool, migrations(FIRST, `${SECOND} SELECT 1/0`)),
    /m2 failed.*division by zero/,
  );
  expect(await tables(pool)).toEqual(['_prisma_migrations', 'a']);
  await migrate(pool, migrations(FIRST, SECOND));
  expect(await tables(pool)).toContain('b');
});

test("is not bound by the pool's statement timeout", async () => {
  const pool = await newDatabase('', { statement_timeout: 200 });
  await expect(migrate(pool, migrations('SELECT pg_sleep(0.3)'))).resolves.toBeUndefined();
});

test('refuses a database from a newer version', async () => {
  const pool = await newDatabase();
  await migrate(pool, migrations(FIRST, SECOND));
  await expectSetupError(migrate(pool, migrations(FIRST)), /m2, which a newer lntq wrote/);
});

test("refuses a schema that has another program's migrations", async () => {
  const pool = await newDatabase();
  await migrate(pool, migrations(FIRST));
  await expectSetupError(migrate(pool), 'belongs to another program');
});

test('refuses a changed migration before it applies any, but overlooks line ends', async () => {
  const pool = await newDatabase();
  await migrate(pool, migrations(FIRST));
  await migrate(pool, migrations(FIRST.replace('\n', '\r\n')));
  await expectSetupError(migrate(pool, migrations(`${FIRST}-- edited`, SECOND)), 'm1 has changed');
  expect(await tables(pool)).not.toContain('b');
});

test('refuses a migration that another tool left unfinished', async () => {
  const pool = await newDatabase();
  await migrate(pool, migrations(FIRST));
  await pool.query('UPDATE _prisma_migrations SET finished_at = NULL');
  await expectSetupError(migrate(pool, migrations(FIRST)), 'm1 unfinished');
});

test('refuses an encoding other than UTF8', async () => {
  const pool = await newDatabase(`TEMPLATE template0 ENCODING 'LATIN1'`);
  await expectSetupError(migrate(pool), 'encoding is LATIN1');
  expect(await tables(pool)).toEqual([]);
});

test('refuses PostgreSQL 14', async () => {
  // No old server is at hand, so this database lies about its version.
  const pool = await newDatabase('', { options: '-c search_path=public,pg_catalog' });
  await pool.query(`CREATE FUNCTION current_setting(text) RETURNS text RETURN '140012'`);
  await expectSetupError(migrate(pool), /15 or later.*version 14/);
  expect(await tables(pool)).toEqual([]);
});
