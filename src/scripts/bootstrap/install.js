import { existsSync, readFileSync } from 'node:fs';
import { run } from './run.js';

/** @typedef {Record<string, { version?: string, optional?: boolean } | undefined>} Packages */

// npm writes this last, so an interrupted install has none.
const INSTALLED = 'node_modules/.package-lock.json';

/** @returns {Promise<void>} */
export async function install() {
  if (isInstalled()) return;
  console.error('Installing dependencies...');
  // No package needs its install script, and Prisma's would download from outside the registry.
  await run('npm', [
    'ci',
    '--include=dev',
    '--include=optional',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ]);
}

/**
 * Goes by npm's own record, so that an install made by hand counts too.
 * @returns {boolean}
 */
function isInstalled() {
  if (!existsSync(INSTALLED)) return false;
  const installed = readPackages(INSTALLED);
  return Object.entries(readPackages('package-lock.json')).every(([path, wanted]) => {
    if (path === '') return true;
    const found = installed[path];
    return found ? found.version === wanted?.version && existsSync(path) : wanted?.optional;
  });
}

/**
 * @param {string} lockFile
 * @returns {Packages}
 */
function readPackages(lockFile) {
  /** @type {unknown} */
  const lock = JSON.parse(readFileSync(lockFile, 'utf8'));
  return /** @type {{ packages: Packages }} */ (lock).packages;
}
