import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { run } from './run.js';
import { filesIn, makeIfStale } from './stamp.js';

/** The web app and the small client are bundled apart. */
const isBundled = (/** @type {string} */ file) => /^(src|dist)\/(web|small-client)\//.test(file);

/** @returns {Promise<void>} */
export function build({ force = false } = {}) {
  const inputs = [...filesIn('src').filter((file) => !isBundled(file)), 'tsconfig.json', 'package-lock.json'];
  return makeIfStale({ folder: 'dist', inputs, force }, async () => {
    console.error('Building...');
    // Checking types would take most of the time, and is "npm run typecheck"'s job.
    const output = await run('tsc', ['--noCheck', '--listEmittedFiles']);
    // Emptying the folder first would pull it from under anything that runs from it.
    const emitted = new Set(output.match(/(?<=^TSFILE: ).+/gm)?.map((file) => resolve(file)));
    for (const file of filesIn('dist')) {
      if (!emitted.has(resolve(file)) && !isBundled(file)) rmSync(file, { force: true });
    }
  });
}
