// The small client has no files beside it, so its build replaces this module with the values that it exports.
import { readdirSync, readFileSync } from 'node:fs';

const ROOT = new URL('../../../', import.meta.url);

const read = (path: string): string => readFileSync(new URL(path, ROOT), 'utf8');

export const VERSION = (JSON.parse(read('package.json')) as { version: string }).version;

/** The text of each built-in suite's definition, by the name of its file. */
export const SUITE_FILES: Partial<Record<string, string>> = Object.fromEntries(
  readdirSync(new URL('schemas/', ROOT))
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => [name, read(`schemas/${name}`)]),
);
