import { run } from './run.js';
import { filesIn, makeIfStale } from './stamp.js';

const DOCUMENTS = 'src/web/generated';
const CODEGEN_INPUTS = ['codegen.ts', 'schemas/api/schema.graphql', 'package-lock.json'];

/** @returns {string[]} */
function inputs() {
  const sources = ['src/web', 'src/formats', 'src/stats']
    .flatMap(filesIn)
    .filter((file) => !file.startsWith(DOCUMENTS));
  return [...sources, ...CODEGEN_INPUTS];
}

/** @returns {Promise<void>} */
export function typeDocuments({ force = false } = {}) {
  return makeIfStale({ folder: DOCUMENTS, inputs: inputs(), force }, async () => {
    console.error("Typing the pages' queries...");
    await run('graphql-codegen', ['--errors-only']);
  });
}

/** @returns {Promise<void>} */
export function typeTestDocuments() {
  const folder = 'test/generated';
  const sources = filesIn('test').filter((file) => file.endsWith('.ts') && !file.startsWith(folder));
  return makeIfStale({ folder, inputs: [...sources, ...CODEGEN_INPUTS], force: false }, async () => {
    console.error("Typing the tests' queries...");
    await run('graphql-codegen', ['--errors-only']);
  });
}

/** @returns {Promise<void>} */
export function bundle({ force = false } = {}) {
  return makeIfStale({ folder: 'dist/web', inputs: inputs(), force }, async () => {
    await run('esbuild', [
      ...['main.tsx', 'index.html', 'icon.svg'].map((name) => `src/web/${name}`),
      '--outdir=dist/web',
      '--bundle',
      '--minify',
      '--format=esm',
      '--target=es2022',
      '--loader:.html=copy',
      '--loader:.svg=copy',
    ]);
  });
}
