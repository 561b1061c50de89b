// Plain JavaScript, because Jest's global set-up loads it.
import { readFile, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL, URL } from 'node:url';
import { build } from 'esbuild';
import { BUILT_CLI } from './server.js';

const DIST = fileURLToPath(new URL('../../dist/', import.meta.url));
const PACKAGES = fileURLToPath(new URL('../../node_modules', import.meta.url));
// Those that look for files beside their own, and large ones that a start does not load.
const UNBUNDLED = [
  'piscina',
  'node-sqlite3-wasm',
  '@foxglove/wasm-bz2',
  '@graphql-yoga/render-graphiql',
  'typescript',
  'pg-native',
];

/** Leaves each of lntq's modules its own address, by which it finds its files and its child processes. */
const keepAddresses = {
  name: 'keep-addresses',
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, async ({ path }) => {
      if (!path.startsWith(DIST)) return undefined;
      const source = await readFile(path, 'utf8');
      return { contents: source.replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path))) };
    });
  },
};

/**
 * Bundles the built command line into `folder`, and gives its file. The tests start dozens of servers, and much of
 * a start is otherwise spent on finding and reading modules.
 */
export async function bundleCli(folder) {
  await build({
    entryPoints: [BUILT_CLI],
    outdir: folder,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    // As Node chooses among a package's files.
    mainFields: ['main'],
    conditions: [],
    banner: {
      js: `import { createRequire as _cr } from 'node:module'; const require = _cr(${JSON.stringify(BUILT_CLI)});`,
    },
    plugins: [keepAddresses],
    external: UNBUNDLED,
    logLevel: 'error',
  });
  await symlink(PACKAGES, join(folder, 'node_modules'));
  return join(folder, 'main.mjs');
}
