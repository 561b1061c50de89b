// Drives the built server over HTTP, on a database of its own, and prints what it measures.
import console from 'node:console';
import { mkdtemp, rm } from 'node:fs/promises';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { startServer } from '../support/server.js';
import { benchDetection } from './detection.js';
import { clientOf } from './support.js';

const TOKEN = 'benchmark';

const dataDir = await mkdtemp(join(tmpdir(), 'lntq-bench-'));
const server = await startServer(['--data-dir', dataDir], { LNTQ_ADMIN_TOKEN: TOKEN });
try {
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, embedded PostgreSQL\n`);
  await benchDetection(clientOf(server.url, TOKEN));
} finally {
  await server.stop();
  await rm(dataDir, { recursive: true });
}
