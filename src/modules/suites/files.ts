import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { requires } from '../../api/authorize.js';
import { ApiError } from '../../api/errors.js';
import { digestOf } from '../../db/sha256.js';
import { SetupError } from '../../db/setup-error.js';
import { FormatError } from '../../formats/format-error.js';
import { readSuiteDefinition, type SuiteDefinition } from '../../formats/suite/definition.js';
import { readSuiteFile } from '../../formats/suite/file.js';
import { alterSuite } from './service.js';
import { storeDefinition } from './store-definition.js';
import { definitionOf } from './suite.js';

export interface SuiteFile {
  path: string;
  digest: string;
  definition: SuiteDefinition;
}

// Editors and macOS leave hidden files beside the real ones.
const SUITE_FILE_NAME = /^[^.].*\.ya?ml(\.gz)?$/i;

/** Reads the folders' suite files. A later folder's file wins over an earlier one's for the same suite. */
export async function readSuiteFolders(folders: readonly string[]): Promise<SuiteFile[]> {
  const files = (await Promise.all(folders.map(readSuiteFolder))).flat();
  return [...new Map(files.map((file) => [file.definition.name, file])).values()];
}

async function readSuiteFolder(folder: string): Promise<SuiteFile[]> {
  const isFile = await stat(folder).then(
    (found) => found.isFile(),
    () => false,
  );
  if (isFile) throw new SetupError(`${folder} is a file; give --schemas the folder that holds it.`);
  const names = await blaming(`Cannot read the schemas folder ${folder}`, () => readdir(folder));
  const files: SuiteFile[] = [];
  for (const name of names.filter((each) => SUITE_FILE_NAME.test(each)).sort()) {
    const path = join(folder, name);
    const file = await blaming(path, async () => {
      const bytes = await readFile(path);
      return { path, digest: digestOf(bytes), definition: readSuiteFile(bytes) };
    });
    const twin = files.find(({ definition }) => definition.name === file.definition.name);
    if (twin) throw new SetupError(`${twin.path} and ${path} both define suite '${file.definition.name}'`);
    files.push(file);
  }
  return files;
}

/** Creates the file's suite, or adds to it if the file has changed since it was last applied. */
export const applySuiteFile = requires('manage', (context, { path, digest, definition }: SuiteFile) =>
  blaming(path, () =>
    alterSuite(context, definition.name, async (tx, stored) => {
      if (stored?.fileDigest === digest) return;
      const { id } = await storeDefinition(
        tx,
        stored,
        stored ? merge(definitionOf(stored), definition) : definition,
      );
      await tx.suite.update({ where: { id }, data: { fileDigest: digest } });
    }),
  ),
);

/** A file never removes, so that what was added through the API lasts. */
function merge(stored: SuiteDefinition, file: SuiteDefinition): SuiteDefinition {
  const union = <T extends { name: string }>(given: T[], kept: T[]): T[] => [
    ...given,
    ...kept.filter(({ name }) => !given.some((each) => each.name === name)),
  ];
  const taken = new Set(file.metrics.flatMap(({ name, aliases }) => [name, ...aliases]));
  const metrics = file.metrics.map((metric) => {
    const earlier = stored.metrics.find(({ name }) => name === metric.name)?.aliases ?? [];
    return { ...metric, aliases: [...metric.aliases, ...earlier.filter((alias) => !taken.has(alias))] };
  });
  return readSuiteDefinition({
    ...file,
    main_branch: file.main_branch ?? stored.main_branch,
    repository: file.repository ?? stored.repository,
    metrics: union(metrics, stored.metrics),
    run_fields: union(file.run_fields, stored.run_fields),
    machine_fields: union(file.machine_fields, stored.machine_fields),
  });
}

/** Turns a fault that the operator can mend into one line that says where it is. */
async function blaming<T>(where: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const isFileError = error instanceof Error && 'syscall' in error && error.syscall !== 'connect';
    if (error instanceof FormatError || error instanceof ApiError || isFileError) {
      throw new SetupError(`${where}: ${error.message}`);
    }
    throw error;
  }
}
