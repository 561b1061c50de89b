import { existsSync, readFileSync } from 'node:fs';
import { run } from './run.js';

/** @typedef {Record<string, { version?: string, optional?: boolean, dev?: boolean, devOptional?: boolean } | undefined>} Packages */

// npm writes this last, so an interrupted install has none.
const INSTALLED = 'node_modules/.package-lock.json';

/**
 * Installs what it takes to build and run lntq.
 * @returns {Promise<void>}
 */
export async function install() {
  if (isInstalled({ dev: false })) return;
  console.error('Installing dependencies...');
  await installIn('.', ['ci', '--omit=dev']);
}

/**
 * Installs the tools for testing and checking it too.
 * @returns {Promise<void>}
 */
export async function installAll() {
  if (isInstalled({ dev: true })) return;
  console.error('Installing dependencies and development tools...');
  // "npm ci" starts by emptying node_modules, from which a server may be running.
  const command = isInstalled({ dev: false }) ? ['install', '--no-save'] : ['ci'];
  await installIn('.', [...command, '--include=dev']);
}

/**
 * @param {string} folder
 * @param {string[]} command
 * @returns {Promise<void>}
 */
export async function installIn(folder, command) {
  // No package needs its install script, and Prisma's would download from outside the registry.
  // Skipping scripts also keeps this install from starting `prepare`, and so itself, again.
  await run('npm', [
    ...command,
    // As `prepare`, this inherits the settings of the npm that is packing or installing lntq.
    `--prefix=${folder}`,
    '--global=false',
    '--location=project',
    '--dry-run=false',
    '--include=optional',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ]);
}

/**
 * Goes by npm's own record, so that an install made by hand counts too.
 * @param {{ dev: boolean }} extent
 * @returns {boolean}
 */
export function isInstalled({ dev }) {
  if (!existsSync(INSTALLED)) return false;
  const installed = readPackages(INSTALLED);
  return Object.entries(readPackages('package-lock.json')).every(([path, wanted]) => {
    // npm may also leave out a package that a tool needs and that is optional for the rest.
    if (path === '' || (!dev && (wanted?.dev || wanted?.devOptional))) return true;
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
