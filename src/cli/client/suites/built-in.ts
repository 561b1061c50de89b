import { readdir, readFile } from 'node:fs/promises';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { completeDefinition } from '../../../formats/suite/rules.js';
import type { WrittenSuite } from '../../../formats/suite/schema.js';
import { METRIC_DEFAULTS } from '../../../formats/suite/standard.js';

const FOLDER = new URL('../../../../schemas/', import.meta.url);
const SUITE_DEFAULTS = { main_branch: null, repository: null };
const RUN_FIELD_DEFAULTS = { order: false, sort: 'value' };

/** Our own files can do without the strict reader, which takes longer to load than all the rest of a command. */
export async function builtInSuite(name: string): Promise<SuiteDefinition | undefined> {
  const file = `${name}.yaml`;
  if (!(await readdir(FOLDER)).includes(file)) return undefined;
  const { parse } = await import('yaml');
  const written = parse(await readFile(new URL(file, FOLDER), 'utf8')) as WrittenSuite;
  const metrics = written.metrics?.map((metric) => ({ ...METRIC_DEFAULTS, ...metric }));
  const runFields = written.run_fields?.map((field) => ({ ...RUN_FIELD_DEFAULTS, ...field }));
  return completeDefinition({ ...SUITE_DEFAULTS, ...written, metrics, run_fields: runFields }, () => file);
}
