import { access, chmod, mkdir, realpath } from 'node:fs/promises';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '../setup-error.js';
import { findBinaries } from './binaries.js';
import { connectionUrl, type Layout, layoutOf } from './layout.js';
import { type Role, tryLock } from './lock.js';
import { runPostgres } from './postgres.js';
import { acceptsConnections } from './ready.js';
import { shortPathTo } from './sockets.js';
import { escapeControls } from '../../formats/controls.js';
import { isSystemError, reasonFor } from '../../formats/system-error.js';
import type { Warn } from '../warn.js';

export interface EmbeddedDatabase {
  /** A connection string for `pg`, good until `stop` is called. */
  url: string;
  stop: () => Promise<void>;
}

type Stop = () => Promise<void>;

// Servers that start together may all step back, so one sight of another proves nothing.
const SIGHTINGS_OF_A_SERVER = 6;
const PATIENCE_MS = 60_000;

const printWarning: Warn = (message) => {
  console.error(escapeControls(message));
};

/** Starts the data folder's PostgreSQL, making both on first use. `warn` hears when it has to be started again. */
export async function startEmbedded(dataDir: string, warn: Warn = printWarning): Promise<EmbeddedDatabase> {
  const layout = layoutOf(resolve(dataDir));
  try {
    await mkdir(layout.home, { recursive: true, mode: 0o700 });
    await chmod(layout.home, 0o700);
    return await open(layout, 'server', warn);
  } catch (error) {
    throw explain(error, layout);
  }
}

/** Shares the PostgreSQL of the server that runs on the data folder, or else starts it for a short while. */
export async function attachEmbedded(dataDir: string): Promise<EmbeddedDatabase> {
  const layout = layoutOf(resolve(dataDir));
  try {
    await access(layout.cluster).catch((error: unknown) => {
      if (!isSystemError(error, 'ENOENT')) throw error;
      throw new SetupError(
        `There is no database in ${layout.dataDir}; name the server's folder with --data-dir.`,
      );
    });
    return await open(layout, 'command', printWarning);
  } catch (error) {
    throw explain(error, layout);
  }
}

async function open({ dataDir }: Layout, role: Role, warn: Warn): Promise<EmbeddedDatabase> {
  const binaries = findBinaries();
  // A leftover PostgreSQL is known by its cluster's path, so that must have one spelling.
  const layout = layoutOf(await realpath(dataDir));
  const sockets = await shortPathTo(layout.home);
  const steps: Stop[] = [sockets.release];
  try {
    const unlock = await takeOrShare(layout, sockets.path, role);
    if (unlock) {
      steps.push(unlock);
      steps.push(await runPostgres(layout, sockets.path, binaries, warn));
    }
  } catch (error) {
    await unwind(steps);
    throw error;
  }
  let stopped: Promise<void> | undefined;
  return { url: connectionUrl(sockets.path), stop: () => (stopped ??= unwind(steps)) };
}

/** Gives the way to unlock the folder, or nothing if a command can share a server's PostgreSQL. */
async function takeOrShare(
  { dataDir, log }: Layout,
  socketDir: string,
  role: Role,
): Promise<Stop | undefined> {
  const deadline = Date.now() + PATIENCE_MS;
  let sightings = 0;
  let isServed = false;
  while (sightings < SIGHTINGS_OF_A_SERVER && Date.now() < deadline) {
    const attempt = await tryLock(socketDir, role);
    if ('release' in attempt) return attempt.release;
    isServed = !attempt.rivals.includes('command');
    if (isServed) {
      if (role === 'server') sightings++;
      else if (await acceptsConnections(connectionUrl(socketDir))) return undefined;
    }
    await sleep(10 + Math.random() * 80);
  }
  if (isServed && role === 'command')
    throw new SetupError(
      `The server on ${dataDir} is running, but its PostgreSQL is not answering; see ${log}.`,
    );
  throw new SetupError(
    `The data folder ${dataDir} is in use by another lntq; stop it, or choose another --data-dir. Processes can share only an external database, named with --database-url.`,
  );
}

async function unwind(steps: Stop[]): Promise<void> {
  try {
    await steps.pop()?.();
  } finally {
    if (steps.length > 0) await unwind(steps);
  }
}

function explain(error: unknown, { dataDir }: Layout): unknown {
  if (!isSystemError(error)) return error;
  const reason = reasonFor(error);
  const where = error.path ? ` (${error.path})` : '';
  return new SetupError(`Cannot use ${dataDir} as the data folder: ${reason}${where}.`, { cause: error });
}
