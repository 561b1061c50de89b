import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Makes a folder again unless its stamp shows that it came from these inputs. Contents decide, not times, which git
 * and copying change.
 * @param {{ folder: string, inputs: string[], force: boolean }} target
 * @param {() => Promise<void>} make
 * @returns {Promise<void>}
 */
export async function makeIfStale({ folder, inputs, force }, make) {
  const stamp = join(folder, '.stamp');
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesIn))
    hash.update(`${file}\0`).update(readFileSync(file)).update('\0');
  const digest = hash.digest('hex');
  if (!force && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;

  rmSync(stamp, { force: true });
  await make();
  writeFileSync(stamp, digest);
}

/**
 * @param {string} path A file or a folder.
 * @returns {string[]}
 */
export function filesIn(path) {
  // Editors leave dangling links as lock files.
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return [];
  if (!stats.isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}
