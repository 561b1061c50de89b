import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { SetupError } from '../setup-error.js';
import type { Binaries } from './binaries.js';
import { type Layout, USER } from './layout.js';
import { spawnWatched } from './watched.js';

const DRAFT = 'initdb-';

// For an SSD and a modest machine. They go in postgresql.conf, where an operator can change them.
const TUNING = {
  shared_buffers: '256MB',
  work_mem: '16MB',
  maintenance_work_mem: '128MB',
  max_wal_size: '4GB',
  checkpoint_timeout: '15min',
  random_page_cost: '1.1',
  jit: 'off',
  timezone: 'UTC',
  log_timezone: 'UTC',
  log_checkpoints: 'off',
};

/** Makes the cluster under another name first, so that one which exists is always whole. */
export async function createCluster(layout: Layout, binaries: Binaries, prefix: string[]): Promise<void> {
  for (const name of await readdir(layout.home)) {
    if (name.startsWith(DRAFT))
      await rm(join(layout.home, name), { recursive: true, force: true, maxRetries: 5 });
  }
  // A new name each time, as an interrupted initdb may still be clearing up its own.
  const draft = join(layout.home, DRAFT + randomBytes(4).toString('hex'));
  const initdb = spawnWatched(
    [
      ...prefix,
      binaries.initdb,
      `--pgdata=${draft}`,
      `--username=${USER}`,
      '--auth-local=trust',
      '--auth-host=reject',
      '--encoding=UTF8',
      '--locale=C',
      '--data-checksums',
      '--no-instructions',
      ...Object.entries(TUNING).map(([name, value]) => `--set=${name}=${value}`),
    ],
    layout.log,
  );
  if (!(await initdb.exited)) {
    throw new SetupError(`Cannot create the database: ${initdb.failure()} (see ${layout.log}).`);
  }
  await rename(draft, layout.cluster);
  const home = await open(layout.home);
  await home.sync().finally(() => home.close());
}

export async function checkCluster({ cluster }: Layout, { majorVersion }: Binaries): Promise<void> {
  const file = join(cluster, 'PG_VERSION');
  if (!existsSync(file)) {
    throw new SetupError(
      `${cluster} is not a PostgreSQL cluster; move it away, or choose another --data-dir.`,
    );
  }
  const found = (await readFile(file, 'utf8')).trim();
  if (found !== majorVersion) {
    throw new SetupError(
      `${cluster} was written by PostgreSQL ${found}, but this lntq embeds ${majorVersion}; ` +
        `run "lntq backup" with the lntq that wrote it, and restore that into a new --data-dir.`,
    );
  }
}
