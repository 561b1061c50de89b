import { isJsonObject } from '../../../formats/syntax/json/read.js';
import type { Report } from '../../../formats/report/report.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { writeReport } from '../../../formats/report/write.js';
import { getJson, postJson } from './json.js';
import { notLntq, ServerError } from './server-error.js';
import type { Server } from './options.js';
import { firstOrderField } from '../suites/suite.js';

export interface StoredRun {
  uuid: string;
  /** Absolute. */
  url: string;
  warnings: string[];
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

export const isKeyRefused = (error: unknown): boolean =>
  error instanceof ServerError && (error.status === 401 || error.status === 403);

export const isNotFound = (error: unknown): boolean => error instanceof ServerError && error.status === 404;

/** Undefined if no order has the value. If several have, nothing more is known of them. */
export async function fetchOrder(
  server: Server,
  suite: SuiteDefinition,
  value: string,
): Promise<Record<string, unknown> | undefined> {
  try {
    return await getJson(server, `/${encodeURIComponent(suite.name)}/orders/${encodeURIComponent(value)}`);
  } catch (error) {
    if (error instanceof ServerError && error.status === 409) return {};
    if (isNotFound(error)) return undefined;
    throw error;
  }
}

/** Null for an order of the main line, and undefined if no order has just this value. */
export async function branchOf(
  server: Server,
  suite: SuiteDefinition,
  value: string,
): Promise<string | null | undefined> {
  const order = await fetchOrder(server, suite, value);
  // The server also answers to the start of a hash.
  if (!isJsonObject(order?.fields) || order.fields[firstOrderField(suite)] !== value) return undefined;
  return isJsonObject(order.commit) && typeof order.commit.branch === 'string' ? order.commit.branch : null;
}

/** The values of the last two orders of the main line at which a machine, or any, has a run, the last first. */
export async function lastOrdersOf(
  server: Server,
  suite: SuiteDefinition,
  machine?: string,
): Promise<string[]> {
  const query = new URLSearchParams({ ...(machine && { machine }), sort: '-ordinal', limit: '2' });
  const path = `/${encodeURIComponent(suite.name)}/orders?${query.toString()}`;
  const page = await getJson(server, path).catch((error: unknown) => {
    if (isNotFound(error)) return { items: [] };
    throw error;
  });
  return itemsOf(server, page).map(({ fields }) => valueIn(fields, suite));
}

export async function parametersOf(
  server: Server,
  suite: SuiteDefinition,
  uuid: string,
): Promise<Record<string, unknown>> {
  const { parameters } = await getJson(
    server,
    `/${encodeURIComponent(suite.name)}/runs/${encodeURIComponent(uuid)}`,
  );
  return isJsonObject(parameters) ? parameters : {};
}

export async function someMachinesOf(server: Server, suite: SuiteDefinition): Promise<string[]> {
  const page = await getJson(server, `/${encodeURIComponent(suite.name)}/machines?limit=10`);
  return itemsOf(server, page).map(({ name }) => String(name));
}

export async function* samplesOf(
  server: Server,
  suite: SuiteDefinition,
  uuid: string,
): AsyncGenerator<{ test: string; metrics: string[] }> {
  const path = `/${encodeURIComponent(suite.name)}/runs/${encodeURIComponent(uuid)}/samples`;
  for await (const { test, metrics } of eachOf(server, path))
    yield { test: String(test), metrics: isJsonObject(metrics) ? Object.keys(metrics) : [] };
}

export interface ListedOrder {
  value: string;
  /** When its commit was made. */
  time: Date | undefined;
}

export interface ListedRun {
  machine: string;
  order: string;
  startTime: Date;
  parameters: Record<string, unknown>;
}

/** In sequence. A suite that is missing has none. */
export async function mainLineOf(server: Server, suite: SuiteDefinition): Promise<ListedOrder[]> {
  return (await allOf(server, `/${encodeURIComponent(suite.name)}/orders`)).map(({ fields, commit }) => ({
    value: valueIn(fields, suite),
    time: isJsonObject(commit) && typeof commit.time === 'string' ? new Date(commit.time) : undefined,
  }));
}

/** Those on the main line. A machine that is missing has none. */
export async function runsOn(server: Server, suite: SuiteDefinition, machine: string): Promise<ListedRun[]> {
  return (await allOf(server, `/${encodeURIComponent(suite.name)}/runs`, { machine })).map((run) => ({
    machine,
    order: valueIn(run.order, suite),
    startTime: new Date(String(run.start_time).replace(/Z?$/, 'Z')),
    parameters: isJsonObject(run.parameters) ? run.parameters : {},
  }));
}

/** A machine that is missing has nothing to examine. */
export async function analyseSkipped(server: Server, suite: SuiteDefinition, machine: string): Promise<void> {
  const path = `/${encodeURIComponent(suite.name)}/machines/${encodeURIComponent(machine)}/analysis`;
  await postJson(server, path, {}).catch((error: unknown) => {
    if (!isNotFound(error)) throw error;
  });
}

const valueIn = (fields: unknown, suite: SuiteDefinition): string =>
  String(isJsonObject(fields) && fields[firstOrderField(suite)]);

async function allOf(server: Server, path: string, filter = {}): Promise<Record<string, unknown>[]> {
  const items = [];
  try {
    for await (const item of eachOf(server, path, filter)) items.push(item);
  } catch (error) {
    if (!isNotFound(error) || items.length > 0) throw error;
  }
  return items;
}

async function* eachOf(server: Server, path: string, filter = {}): AsyncGenerator<Record<string, unknown>> {
  for (let cursor: unknown = ''; typeof cursor === 'string';) {
    const query = new URLSearchParams({ ...filter, limit: '5000', cursor });
    const page = await getJson(server, `${path}?${query.toString()}`);
    yield* itemsOf(server, page);
    cursor = isJsonObject(page.cursor) && page.cursor.next;
  }
}

function itemsOf({ root }: Server, { items }: Record<string, unknown>): Record<string, unknown>[] {
  if (!Array.isArray(items) || !items.every(isJsonObject)) throw notLntq(root, 'no list');
  return items;
}
