import { isJsonObject } from '../../../formats/syntax/json/read.js';
import type { Report } from '../../../formats/report/report.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { writeReport } from '../../../formats/report/write.js';
import { getJson, postJson } from './json.js';
import { notLntq } from './server-error.js';
import type { Server } from './options.js';
import { DEFAULT_SUITE, type SuiteFor } from '../suites/suite.js';

export interface StoredRun {
  uuid: string;
  /** Absolute. */
  url: string;
  warnings: string[];
}

/** The suite that the command names wins over a file's own. Each definition is fetched once. */
export function suitesOn(server: Server): SuiteFor {
  const fetched = new Map<string, Promise<SuiteDefinition>>();
  return (named) => {
    const name = server.suite ?? named ?? DEFAULT_SUITE;
    const suite = fetched.get(name) ?? fetchSuite(server, name);
    fetched.set(name, suite);
    return suite;
  };
}

async function fetchSuite(server: Server, name: string): Promise<SuiteDefinition> {
  const { schema } = await getJson(server, `/test-suites/${encodeURIComponent(name)}`);
  if (!isDefinition(schema)) throw notLntq(server.root, "no suite's definition");
  return schema;
}

/** `query` holds the parameters of `POST /runs`. */
export async function postRun(
  server: Server,
  suite: SuiteDefinition,
  report: Report,
  query: Record<string, string>,
): Promise<StoredRun> {
  const path = `/${encodeURIComponent(suite.name)}/runs?${new URLSearchParams(query).toString()}`;
  const {
    run_uuid: uuid,
    result_url: url,
    warnings,
  } = await postJson(server, path, writeReport(report, suite));
  if (typeof uuid !== 'string' || typeof url !== 'string') throw notLntq(server.root, "no run's address");
  return {
    uuid,
    url: url.startsWith('/') ? server.root + url : url,
    warnings: Array.isArray(warnings) ? warnings.filter((each) => typeof each === 'string') : [],
  };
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
