import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { attachEmbedded } from '../../dist/db/embedded/index.js';
import { bundleCli } from './bundle.js';
import { createDatabase, dropDatabases, stopSyncing } from './postgres.js';
import { BUILT_CLI, startServer } from './server.js';

/** Starts the server that most tests share. Each makes a suite of its own there. */
export default async function setUp() {
  const folder = await mkdtemp(join(tmpdir(), 'lntq-test-'));
  const dataDir = join(folder, 'data');
  const token = randomBytes(16).toString('hex');
  // With an external server, the name of each database that the tests make there starts with this.
  const prefix = `lntq_test_${randomBytes(6).toString('hex')}`;
  const external = process.env.LNTQ_TEST_DATABASE_URL;
  const databaseUrl = external ? await createDatabase(external, prefix) : '';
  async function cleanUp() {
    await rm(folder, { recursive: true });
    if (external) await dropDatabases(external, prefix);
  }

  const flags = external ? ['--database-url', databaseUrl] : ['--data-dir', dataDir];
  let cli, server;
  try {
    cli = await bundleCli(join(folder, 'cli'));
    // Not from the bundle, so that most tests run the very files that are shipped.
    server = await startServer(flags, { LNTQ_ADMIN_TOKEN: token }, BUILT_CLI);
  } catch (error) {
    await cleanUp();
    throw error;
  }
  if (!external) {
    const postgres = await attachEmbedded(dataDir);
    await stopSyncing(postgres.url).finally(postgres.stop);
  }
  Object.assign(process.env, {
    TEST_BUNDLED_CLI: cli,
    TEST_SERVER_URL: server.url,
    TEST_ADMIN_TOKEN: token,
    TEST_DATA_DIR: dataDir,
    TEST_DATABASE_URL: databaseUrl,
    TEST_DATABASE_PREFIX: prefix,
  });

  globalThis.stopSharedServer = async () => {
    const { stderr } = await server.stop();
    await cleanUp();
    // No input may cause an unexpected error, even one that its test overlooks.
    const errors = stderr.split('\n').filter((line) => /"level":[56]0/.test(line));
    if (errors.length > 0) throw new Error(`The server logged errors:\n${errors.join('\n')}`);
  };
}
