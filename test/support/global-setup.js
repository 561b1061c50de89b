import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { createDatabase, dropDatabases } from './postgres.js';
import { startServer } from './server.js';

/** Starts the server that most tests share. Each makes a suite of its own there. */
export default async function setUp() {
  const dataDir = await mkdtemp(join(tmpdir(), 'lntq-test-'));
  const token = randomBytes(16).toString('hex');
  // With an external server, the name of each database that the tests make there starts with this.
  const prefix = `lntq_test_${randomBytes(6).toString('hex')}`;
  const external = process.env.LNTQ_TEST_DATABASE_URL;
  const databaseUrl = external ? await createDatabase(external, prefix) : '';
  async function cleanUp() {
    await rm(dataDir, { recursive: true });
    if (external) await dropDatabases(external, prefix);
  }

  const flags = external ? ['--database-url', databaseUrl] : ['--data-dir', dataDir];
  const server = await startServer(flags, { LNTQ_ADMIN_TOKEN: token }).catch(async (error) => {
    await cleanUp();
    throw error;
  });
  Object.assign(process.env, {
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
