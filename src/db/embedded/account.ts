import { execFile } from 'node:child_process';
import { lchown, readdir, stat } from 'node:fs/promises';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { SetupError } from '../setup-error.js';
import type { Layout } from './layout.js';

const NOBODY = 65534;

/**
 * The words to put before a PostgreSQL command. PostgreSQL refuses to run as root, and a plain change of user would
 * lose the way through root's private folders.
 */
export async function commandPrefix({ home, cluster }: Layout, postgres: string): Promise<string[]> {
  if (process.geteuid?.() !== 0) return [];

  // PostgreSQL insists on owning its cluster, and one that belongs to a user must stay that user's.
  const owner = existsSync(cluster) ? await stat(cluster) : undefined;
  const isUsers = owner !== undefined && owner.uid !== 0;

  // Still root on disk, but under another name and without root's powers.
  const unshare = ['unshare', '--user', `--map-user=${NOBODY}`, `--map-group=${NOBODY}`];
  if (!isUsers && (await works(unshare, home, postgres))) return unshare;

  // Another user, who may pass through any folder.
  const setpriv = [
    'setpriv',
    `--reuid=${isUsers ? owner.uid : NOBODY}`,
    `--regid=${isUsers ? owner.gid : NOBODY}`,
    '--clear-groups',
    '--securebits=+no_setuid_fixup',
    '--inh-caps=+dac_override',
    '--ambient-caps=+dac_override',
  ];
  if (await works(setpriv, home, postgres)) {
    if (owner && !isUsers) await giveToNobody(cluster);
    return setpriv;
  }

  throw new SetupError(
    'PostgreSQL cannot run as root, and neither unshare nor setpriv works here; ' +
      'run lntq as an ordinary user, or pass --database-url.',
  );
}

async function works([command = '', ...options]: string[], home: string, postgres: string): Promise<boolean> {
  try {
    await promisify(execFile)(command, [
      ...options,
      '/bin/sh',
      '-c',
      'cd "$0" && test -x "$1"',
      home,
      postgres,
    ]);
    return true;
  } catch {
    return false;
  }
}

async function giveToNobody(cluster: string): Promise<void> {
  for (const name of await readdir(cluster, { recursive: true }))
    await lchown(join(cluster, name), NOBODY, NOBODY);
  // Last, so that an interrupted change is made again.
  await lchown(cluster, NOBODY, NOBODY);
}
