// To prepare a git dependency, npm runs "npm install" in a temporary clone. Under "npm install --global URL" that
// inner install is global too. So it throws away the folder that the outer one is filling with lntq's dependencies,
// and leaves a link to the clone, which is about to be deleted. npm then reports success, with nothing installed.
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { installIn } from './install.js';

/**
 * Runs `prepare`, and mends the global folder if npm has just broken it.
 * @param {() => Promise<void>} prepare
 * @returns {Promise<void>}
 */
export async function mendingGlobalInstall(prepare) {
  const folder = linkToThisClone();
  if (!folder) return prepare();

  // First, because the outer install may still be writing through the link.
  unlinkSync(folder);
  mkdirSync(folder, { recursive: true });
  await prepare();

  /** @type {unknown} */
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  const { dependencies } = /** @type {{ dependencies: unknown }} */ (manifest);
  rmSync(join(folder, 'node_modules'), { recursive: true, force: true });
  // The outer install puts the package itself over this.
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies }));
  await installIn(folder, ['install', '--no-package-lock']);
}

/** @returns {string | undefined} */
function linkToThisClone() {
  const { _PACOTE_NO_PREPARE_: preparingGit, npm_config_global_prefix: prefix } = process.env;
  // Outside a git install, such a link is what "npm link" was asked for.
  if (!preparingGit || !prefix) return undefined;
  const folder = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/lntq');
  const isLink = existsSync(folder) && lstatSync(folder).isSymbolicLink();
  return isLink && realpathSync(folder) === realpathSync('.') ? folder : undefined;
}
