// The routes of suite definitions.
import type { MetricDefinition, SuiteDefinition } from '../../../formats/suite/definition.js';
import { isJsonObject } from '../../../formats/syntax/json/read.js';
import { CREATE_FLAG, DEFAULT_SUITE, type SuiteFor } from '../suites/suite.js';
import { getJson, postJson } from './json.js';
import type { Server } from './options.js';
import { isNotFound } from './routes.js';
import { notLntq } from './server-error.js';

const pathOf = (name: string): string => `/test-suites/${encodeURIComponent(name)}`;

/** The suite that the command names wins over a file's own. */
export const suiteNameFor = (server: Server, named: string | undefined): string =>
  server.suite ?? named ?? DEFAULT_SUITE;

/** Each definition is fetched once. */
export function suitesOn(server: Server): SuiteFor {
  const fetched = new Map<string, Promise<SuiteDefinition>>();
  return (named) => {
    const name = suiteNameFor(server, named);
    const suite =
      fetched.get(name) ??
      fetchSuite(server, name).catch((error: unknown) => {
        const other = (server.suite ?? named) ? '' : ', and --suite names another';
        if (isNotFound(error)) (error as Error).message += `. ${CREATE_FLAG} makes a suite${other}`;
        throw error;
      });
    fetched.set(name, suite);
    return suite;
  };
}

export async function fetchSuite(server: Server, name: string): Promise<SuiteDefinition> {
  return definitionIn(server, await getJson(server, pathOf(name)));
}

export async function postSuite(server: Server, suite: SuiteDefinition): Promise<SuiteDefinition> {
  return definitionIn(server, await postJson(server, '/test-suites', suite));
}

export async function postMetrics(
  server: Server,
  { name }: SuiteDefinition,
  metrics: MetricDefinition[],
): Promise<SuiteDefinition> {
  return definitionIn(server, await postJson(server, `${pathOf(name)}/metrics`, { metrics }));
}

export async function patchGitSettings(
  server: Server,
  { name }: SuiteDefinition,
  settings: object,
): Promise<SuiteDefinition> {
  return definitionIn(server, await postJson(server, pathOf(name), settings, 'PATCH'));
}

function definitionIn({ root }: Server, { schema }: Record<string, unknown>): SuiteDefinition {
  if (!isDefinition(schema)) throw notLntq(root, "no suite's definition");
  return schema;
}

/** The strict reader of definitions is slow to load, and would refuse what a newer server adds. */
function isDefinition(schema: unknown): schema is SuiteDefinition {
  return (
    isJsonObject(schema) &&
    typeof schema.name === 'string' &&
    isNamedList(schema.metrics) &&
    schema.metrics.every(({ aliases }) => Array.isArray(aliases)) &&
    isNamedList(schema.run_fields) &&
    isNamedList(schema.machine_fields)
  );
}

function isNamedList(list: unknown): list is Record<string, unknown>[] {
  return Array.isArray(list) && list.every((item) => isJsonObject(item) && typeof item.name === 'string');
}
