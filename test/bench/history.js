import console from 'node:console';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { attachEmbedded } from '../../dist/db/embedded/index.js';
import { startServer } from '../support/server.js';
import { clientOf, reportOf } from './support.js';

export const MACHINE = 'bench';
export const RUNS = 100;
export const TESTS = 2000;
export const SAMPLES_A_TEST = 3;

/**
 * A server on a database of its own, which is deleted afterwards unless it is in the folder `kept`. Its token is a
 * stored key's, so that each request pays for the check.
 */
export async function start({ cli, kept } = {}) {
  const dataDir = kept ?? (await mkdtemp(join(tmpdir(), 'lntq-bench-')));
  const server = await startServer(['--data-dir', dataDir], { LNTQ_ADMIN_TOKEN: 'first' }, cli);
  const admin = clientOf(server.url, 'first');
  const { key: token } = await admin.call('POST', '/admin/api-keys', '{"name": "bench", "scope": "admin"}');
  const postgres = await attachEmbedded(dataDir);
  const bare = new pg.Client(postgres.url);
  await bare.connect();

  async function stop() {
    await bare.end();
    await postgres.stop();
    await server.stop();
    if (!kept) await rm(dataDir, { recursive: true });
  }
  return { ...server, ...clientOf(server.url, token), token, dataDir, bare, stop };
}

/** Fills a server with one machine's history, a run at each order. */
export async function loadHistory(server, runs) {
  console.error(`Loading ${runs} runs of ${TESTS} tests`);
  let order = 0;
  const nextReport = (machine = MACHINE) => reportOf(machine, order++, TESTS);
  let newestRun;
  while (order < runs)
    newestRun = (await server.call('POST', '/nts/runs?detect=false', nextReport())).run_uuid;
  // Autovacuum would do this within a minute, in the middle of some measurement.
  await server.bare.query('VACUUM ANALYZE');
  return { ...server, runs, newestRun, nextReport };
}
