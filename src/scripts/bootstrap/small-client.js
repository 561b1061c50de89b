import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { filesIn, makeIfStale } from './stamp.js';

const FOLDER = 'dist/small-client';
// For the packages that have their licence only in their repository.
const KEPT_LICENCES = 'src/scripts/bootstrap/licences';
const MAX_BYTES = 1_000_000;

// The packages that are CommonJS ask for Node's own modules with it.
const REQUIRE = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url);`;

/**
 * Bundles the built client commands into the one file that a server gives out as /client.mjs.
 * @returns {Promise<void>}
 */
export function bundleSmallClient({ force = false } = {}) {
  const inputs = ['dist/.stamp', 'package.json'];
  return makeIfStale({ folder: FOLDER, inputs, force }, async () => {
    const { build } = await import('esbuild');
    const { outputFiles, metafile } = await build({
      entryPoints: ['dist/cli/small-client.js'],
      absWorkingDir: process.cwd(),
      bundle: true,
      platform: 'node',
      format: 'esm',
      // Names stay, so that a stack trace can be read.
      minifyWhitespace: true,
      minifySyntax: true,
      lineLimit: 500,
      banner: { js: REQUIRE },
      legalComments: 'eof',
      plugins: [{ name: 'stand-alone', setup: standAlone }],
      metafile: true,
      write: false,
      logLevel: 'silent',
    });
    const code = outputFiles.map(({ text }) => text).join('');
    const text = `#!/usr/bin/env node\n${code}\n${noticesFor(Object.keys(metafile.inputs))}`;
    if (Buffer.byteLength(text) > MAX_BYTES) throw new Error(`The small client is over ${MAX_BYTES} bytes.`);
    mkdirSync(FOLDER, { recursive: true });
    // A running server must never give out half of it.
    const partial = join(FOLDER, `${process.pid}.partial`);
    writeFileSync(partial, text);
    renameSync(partial, join(FOLDER, 'client.mjs'));
  });
}

/**
 * Takes in what lntq's modules would otherwise look for beside themselves.
 * @param {import('esbuild').PluginBuild} bundler
 */
function standAlone(bundler) {
  bundler.onLoad({ filter: /\.js$/ }, async ({ path }) => {
    if (!path.startsWith(resolve('dist'))) return undefined;
    if (path === resolve('dist/server/version.js')) {
      /** @type {unknown} */
      const values = await import(pathToFileURL(path).href);
      return { contents: JSON.stringify(values), loader: 'json' };
    }
    const contents = readFileSync(path, 'utf8').replaceAll('createRequire(import.meta.url)(', 'require(');
    if (contents.includes('import.meta')) {
      throw new Error(`${path} uses its own address, but the small client has no files beside it.`);
    }
    return { contents };
  });
}

/**
 * A comment with the licence of each package that these files are from.
 * @param {string[]} files
 * @returns {string}
 */
function noticesFor(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = ['This file includes the following packages.', ...[...folders].sort().map(noticeOf)];
  return `${notices.join('\n\n').replace(/\r/g, '').replace(/^/gm, '// ')}\n`;
}

/**
 * @param {string} folder
 * @returns {string}
 */
function noticeOf(folder) {
  /** @type {unknown} */
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const { name, version } = /** @type {{ name: string, version: string }} */ (manifest);
  const own = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const kept = `${KEPT_LICENCES}/${name}.txt`;
  const files = [...own.sort().map((file) => join(folder, file)), ...filesIn(kept)];
  if (files.length === 0) throw new Error(`${name} comes without its licence; put a copy in ${kept}.`);
  const texts = files.map((file) => readFileSync(file, 'utf8').trim());
  return [`---- ${name} ${version} ----`, ...texts].join('\n\n');
}
