import { existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '../setup-error.js';
import type { Warn } from '../warn.js';
import { commandPrefix } from './account.js';
import type { Binaries } from './binaries.js';
import { checkCluster, createCluster } from './cluster.js';
import { connectionUrl, type Layout, PORT } from './layout.js';
import { clearLeftover } from './leftover.js';
import { acceptsConnections } from './ready.js';
import { spawnWatched, type Watched } from './watched.js';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 10_000;

/** Starts PostgreSQL and keeps it running until the function that it gives is called. The caller holds the lock. */
export async function runPostgres(
  layout: Layout,
  socketDir: string,
  binaries: Binaries,
  warn: Warn,
): Promise<() => Promise<void>> {
  const isNew = !existsSync(layout.cluster);
  if (!isNew) await checkCluster(layout, binaries);
  // Keeping one earlier log is enough to explain a crash, and bounds the space.
  if (existsSync(layout.log)) await rename(layout.log, `${layout.log}.old`);
  const prefix = await commandPrefix(layout, binaries.postgres);
  if (isNew) await createCluster(layout, binaries, prefix);

  // The socket's folder is relative to the cluster, so neither a long path nor a comma in it matters.
  const command = [
    ...prefix,
    binaries.postgres,
    '-D',
    layout.cluster,
    '-k',
    '..',
    '-h',
    '',
    '-p',
    String(PORT),
  ];
  const stopping = new AbortController();
  const { signal } = stopping;
  let current: Watched;

  async function launch(): Promise<void> {
    await clearLeftover(layout, socketDir);
    signal.throwIfAborted();
    current = spawnWatched(command, layout.log);
    // No deadline: recovery from a crash takes as long as it takes.
    while (!(await acceptsConnections(connectionUrl(socketDir)))) {
      if (!current.isRunning()) {
        throw new SetupError(`PostgreSQL did not start: ${current.failure()} (see ${layout.log}).`);
      }
      await sleep(20);
    }
  }

  async function supervise(): Promise<void> {
    let failure: string | undefined;
    let delay = FIRST_RETRY_MS;
    for (;;) {
      await current.exited;
      if (signal.aborted) return;
      warn(`${failure ?? `PostgreSQL stopped unexpectedly (see ${layout.log}).`} Starting it again.`);
      try {
        await sleep(delay, undefined, { signal });
        await launch();
        failure = undefined;
        delay = FIRST_RETRY_MS;
      } catch (error) {
        failure = (error as Error).message;
        delay = Math.min(delay * 2, LONGEST_RETRY_MS);
      }
    }
  }

  await launch();
  const supervision = supervise();
  return async () => {
    stopping.abort();
    await current.stop();
    await supervision;
    // PostgreSQL is still there if it was the watcher that was killed.
    await clearLeftover(layout, socketDir);
  };
}
