import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { startServer } from './server.js';

/** Starts the server that most tests share. Each makes a suite of its own there. */
export default async function setUp() {
  const dataDir = await mkdtemp(join(tmpdir(), 'lntq-test-'));
  const token = randomBytes(16).toString('hex');
  const server = await startServer(['--data-dir', dataDir], { LNTQ_ADMIN_TOKEN: token });
  Object.assign(process.env, {
    TEST_SERVER_URL: server.url,
    TEST_ADMIN_TOKEN: token,
    TEST_DATA_DIR: dataDir,
  });

  globalThis.stopSharedServer = async () => {
    const { stderr } = await server.stop();
    await rm(dataDir, { recursive: true });
    // No input may cause an unexpected error, even one that its test overlooks.
    const errors = stderr.split('\n').filter((line) => /"level":[56]0/.test(line));
    if (errors.length > 0) throw new Error(`The server logged errors:\n${errors.join('\n')}`);
  };
}
