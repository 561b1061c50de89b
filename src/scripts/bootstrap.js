// Brings a checkout up to the stage named by its argument, doing only what is out of date. It is plain JavaScript
// because it runs before anything is installed, and it leaves standard output to the command that follows it.
import { fileURLToPath } from 'node:url';
import { build } from './bootstrap/build.js';
import { generate } from './bootstrap/generate.js';
import { mendingGlobalInstall } from './bootstrap/global-git.js';
import { install, installAll } from './bootstrap/install.js';
import { bundleSmallClient } from './bootstrap/small-client.js';
import { bundle, typeDocuments } from './bootstrap/web.js';

const BUILD = [generate, build, bundleSmallClient, bundle];

/** @type {Record<string, (() => Promise<void>)[] | undefined>} */
const STAGES = {
  install: [installAll],
  generate: [installAll, generate, typeDocuments],
  server: [install, generate, build],
  build: [install, ...BUILD],
  checks: [installAll, generate, build],
  tests: [installAll, ...BUILD, typeDocuments],
  prepare: [() => mendingGlobalInstall(() => runStage('build'))],
  rebuild: [install, ...BUILD.map((step) => () => step({ force: true }))],
};

/**
 * @param {string} name
 * @returns {Promise<void>}
 */
async function runStage(name) {
  const steps = STAGES[name];
  if (!steps) throw new Error(`Name a stage: ${Object.keys(STAGES).join(', ')}.`);
  for (const step of steps) await step();
}

try {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    throw new Error(`Node 20.19 or later is needed, but this is ${process.version}.`);
  }
  process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
  await runStage(process.argv[2] ?? '');
} catch (error) {
  console.error(`lntq: ${/** @type {Error} */ (error).message}`);
  process.exitCode = 1;
}
