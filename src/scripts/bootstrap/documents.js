import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

export const CALL = /\bgraphql\(\s*`([^`]*)`,?\s*\)/g;
const IMPORT = /^import \{ graphql \} from '[./]+\/generated\/gql\.js';/m;

/**
 * Replaces each graphql(`…`) in these files by the text of its operation and of the fragments that it needs.
 * The pages then need the generated module only for its types, and are built without the code generator.
 * @param {string[]} files
 * @returns {Promise<import('esbuild').Plugin>}
 */
export async function inlineDocuments(files) {
  const { concatAST, parse, print, separateOperations, Source, stripIgnoredCharacters } =
    await import('graphql');
  const texts = new Map(files.map((file) => [resolve(file), readFileSync(file, 'utf8')]));
  const documents = [...texts].flatMap(([file, text]) =>
    [...text.matchAll(CALL)].map(([, source = '']) => parse(new Source(source, file))),
  );
  const fragments = documents.filter((document) => Object.keys(separateOperations(document)).length === 0);

  /** @type {(call: string, source: string) => string} */
  function inline(_call, source) {
    const [whole] = Object.values(separateOperations(concatAST([parse(source), ...fragments])));
    return whole ? JSON.stringify(stripIgnoredCharacters(print(whole))) : 'undefined';
  }

  return {
    name: 'inline-documents',
    setup(bundler) {
      bundler.onLoad({ filter: /\.tsx?$/ }, ({ path }) => {
        const text = texts.get(path);
        if (!text || !IMPORT.test(text)) return undefined;
        return { contents: text.replace(IMPORT, '').replace(CALL, inline), loader: 'default' };
      });
      // Whether or not it has been generated, so that every checkout builds the same pages.
      bundler.onResolve({ filter: /\/generated\// }, () => ({
        errors: [{ text: 'From generated/, a page may import only types, or { graphql } by itself.' }],
      }));
    },
  };
}
