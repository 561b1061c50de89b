// The records in test/releases, which docs/internals/releases.md describes.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { query } from '../db/support.js';
import { makeDatabase, serveOn } from './database.js';
import { runCli } from './server.js';

const FOLDER = fileURLToPath(new URL('../releases', import.meta.url));

export const RELEASES = readdirSync(FOLDER).filter((name) => existsSync(join(FOLDER, name, 'storage.json')));

export function readRecord(release: string, file: string) {
  const bytes = readFileSync(join(FOLDER, release, file));
  return (file.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
}

/** A database just as the release left it, with no later migration. */
export async function databaseOf(release: string) {
  const database = await makeDatabase();
  await query(database.url, readRecord(release, 'database.sql.gz'));
  return database;
}

/** A database into which today's `lntq restore` has loaded the release's backup. */
export async function restoredBackupOf(release: string) {
  const database = await makeDatabase();
  const archive = join(FOLDER, release, 'backup.lntq');
  const { status, stderr } = await runCli(['restore', archive, '--database-url', database.url]);
  if (status === 0) return database;
  await database.close();
  throw new Error(stderr);
}

/** Today's server on what the release stored, which test/releases/recording/data.js lists. `close` ends both. */
export async function serveRelease(release: string, open = databaseOf) {
  const database = await open(release);
  const server = await serveOn(database).catch(async (error) => {
    await database.close();
    throw error;
  });
  return { ...server, database, close: () => server.stop().finally(database.close) };
}
