import { execFile } from 'node:child_process';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { SetupError } from '../setup-error.js';
import { type Layout, SOCKET } from './layout.js';
import { isListening } from './sockets.js';
import { isSystemError } from '../../formats/system-error.js';

const PATIENCE_MS = 120_000;

/** Stops a PostgreSQL that has lost its lntq, and removes what a dead one left. The caller holds the lock. */
export async function clearLeftover({ dataDir, home, cluster }: Layout, socketDir: string): Promise<void> {
  const pidFile = join(cluster, 'postmaster.pid');
  const pid = parseInt(await readFile(pidFile, 'utf8').catch(() => ''), 10);

  const deadline = Date.now() + PATIENCE_MS;
  while (pid > 0 && (await servesCluster(pid, cluster))) {
    if (Date.now() > deadline)
      throw new SetupError(`PostgreSQL (process ${pid}) on ${dataDir} does not stop.`);
    interrupt(pid);
    await sleep(50);
  }
  if (await isListening(join(socketDir, SOCKET))) {
    throw new SetupError(`The data folder ${dataDir} is in use by a PostgreSQL that lntq cannot stop.`);
  }

  // PostgreSQL would take any process that has the id in these files for a live server. Without them it still
  // refuses to start while an old backend holds the shared memory.
  await rm(pidFile, { force: true });
  await rm(join(home, `${SOCKET}.lock`), { force: true });
}

/** Process ids are used again, so the id alone proves nothing. */
async function servesCluster(pid: number, cluster: string): Promise<boolean> {
  const command = await commandLine(pid).catch(() => '');
  return `${command.trim()} `.includes(`postgres -D ${cluster} `);
}

async function commandLine(pid: number): Promise<string> {
  // Small Linux images have no ps.
  if (process.platform === 'linux')
    return (await readFile(`/proc/${pid}/cmdline`, 'utf8')).replaceAll('\0', ' ');
  return (await promisify(execFile)('ps', ['-ww', '-o', 'command=', '-p', String(pid)])).stdout;
}

function interrupt(pid: number): void {
  try {
    process.kill(pid, 'SIGINT');
  } catch (error) {
    if (!isSystemError(error, 'ESRCH')) throw error;
  }
}
