import { inlineDocuments } from './documents.js';
import { run } from './run.js';
import { filesIn, makeIfStale } from './stamp.js';

const sourcesIn = (/** @type {string[]} */ ...folders) =>
  folders.flatMap(filesIn).filter((file) => !file.includes('/generated/'));

/**
 * Checks the queries of the pages and the tests against the committed schema, and types them.
 * @returns {Promise<void>}
 */
export function typeDocuments() {
  const sources = sourcesIn('src/web', 'test').filter((file) => /\.tsx?$/.test(file));
  const inputs = [...sources, 'codegen.ts', 'schemas/api/schema.graphql', 'package-lock.json'];
  return makeIfStale({ folder: 'test/generated', inputs, force: false }, async () => {
    console.error('Typing the queries...');
    await run('graphql-codegen', ['--errors-only']);
  });
}

/** @returns {Promise<void>} */
export function bundle({ force = false } = {}) {
  const inputs = [...sourcesIn('src/web', 'src/formats', 'src/stats'), 'package-lock.json'];
  return makeIfStale({ folder: 'dist/web', inputs, force }, async () => {
    const esbuild = await import('esbuild');
    await esbuild.build({
      entryPoints: ['main.tsx', 'index.html', 'icon.svg'].map((name) => `src/web/${name}`),
      absWorkingDir: process.cwd(),
      outdir: 'dist/web',
      bundle: true,
      minify: true,
      format: 'esm',
      target: 'es2022',
      loader: { '.html': 'copy', '.svg': 'copy' },
      plugins: [await inlineDocuments(sourcesIn('src/web'))],
      logLevel: 'silent',
    });
  });
}
