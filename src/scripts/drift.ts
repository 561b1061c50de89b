import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { startEmbedded } from '../db/embedded/index.js';
import { migrate } from '../db/migrate.js';
import { readCatalogue } from './catalogue.js';
import { schemaSql } from './schema-sql.js';

/** Builds one database from a Prisma schema and one from the migrations, and lists what only one of them has. */
export async function findDrift(schema: string, migrations?: string): Promise<string[]> {
  const sql = await schemaSql(schema);
  const folder = await mkdtemp(join(tmpdir(), 'lntq-drift-'));
  try {
    const server = await startEmbedded(folder);
    try {
      const wanted = await catalogueAfter(server.url, 'from_schema', (pool) => pool.query(sql));
      const built = await catalogueAfter(server.url, 'from_migrations', (pool) => migrate(pool, migrations));
      return [
        ...wanted.filter((line) => !built.includes(line)).map((line) => `only in the schema:     ${line}`),
        ...built.filter((line) => !wanted.includes(line)).map((line) => `only in the migrations: ${line}`),
      ];
    } finally {
      await server.stop();
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function catalogueAfter(
  serverUrl: string,
  database: string,
  build: (pool: pg.Pool) => Promise<unknown>,
): Promise<string[]> {
  await withPool(serverUrl, (pool) => pool.query(`CREATE DATABASE ${database}`));
  const url = new URL(serverUrl);
  url.pathname = database;
  return withPool(url.href, async (pool) => {
    await build(pool);
    return readCatalogue(pool);
  });
}

async function withPool<T>(url: string, use: (pool: pg.Pool) => Promise<T>): Promise<T> {
  const pool = new pg.Pool({ connectionString: url });
  // end() does not wait for the connections to close, so they may still hear the server stop.
  pool.on('error', () => undefined);
  try {
    return await use(pool);
  } finally {
    await pool.end();
  }
}
