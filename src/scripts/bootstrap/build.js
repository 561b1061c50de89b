import { rmSync } from 'node:fs';
import { filesIn, makeIfStale } from './stamp.js';

/** The web app and the small client are bundled apart. */
const isBundled = (/** @type {string} */ file) => /^(src|dist)\/(web|small-client)\//.test(file);

/**
 * Only strips the types. Checking them is "npm run typecheck"'s job.
 * @returns {Promise<void>}
 */
export function build({ force = false } = {}) {
  const sources = filesIn('src').filter((file) => !isBundled(file));
  const inputs = [...sources, 'tsconfig.json', 'package-lock.json'];
  return makeIfStale({ folder: 'dist', inputs, force }, async () => {
    console.error('Building...');
    const esbuild = await import('esbuild');
    const { metafile } = await esbuild.build({
      entryPoints: sources.filter((file) => file.endsWith('.ts')),
      absWorkingDir: process.cwd(),
      outbase: 'src',
      outdir: 'dist',
      platform: 'node',
      target: 'node20.19',
      sourcemap: true,
      sourcesContent: false,
      metafile: true,
      logLevel: 'silent',
    });
    // Emptying the folder first would pull it from under anything that runs from it.
    for (const file of filesIn('dist')) {
      if (!(file in metafile.outputs) && !isBundled(file)) rmSync(file, { force: true });
    }
  });
}
