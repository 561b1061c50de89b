import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { answer, type Options, shared } from './client.js';

export const unique = (prefix: string) => `${prefix}_${randomBytes(6).toString('hex')}`;

export const range = (count: number) => [...Array(count).keys()];

const DEFINITION = {
  format_version: '2',
  metrics: [
    { name: 'time', unit: 'seconds', status_field: 'status', ignore_same_hash: true },
    { name: 'status', type: 'Status' },
    { name: 'size', aliases: ['bytes'] },
    { name: 'score', bigger_is_better: true },
    { name: 'hash', type: 'Hash' },
  ],
  run_fields: [{ name: 'rev', order: true }, { name: 'note' }],
  machine_fields: [{ name: 'os' }],
};

export function report(
  rev: unknown,
  tests: unknown[] = [{ name: 't', time: 1 }],
  { machine = 'm1', info = {}, run = {} } = {},
) {
  return {
    format_version: '2',
    machine: { name: machine, ...info },
    run: { rev, start_time: '2026-03-01T12:00:00Z', ...run },
    tests,
  };
}

export async function makeToken(scope: string, client = shared): Promise<string> {
  return (await answer(201, client.rest('POST', '/admin/api-keys', { name: unique('key'), scope }))).key;
}

/** Makes an empty suite, and gives shortcuts for paths under it. */
export async function makeSuite(overrides = {}, client = shared) {
  const definition = { ...DEFINITION, name: unique('s'), ...overrides };
  await answer(201, client.rest('POST', '/test-suites', definition));
  return { definition, ...suiteNamed(definition.name, client) };
}

/** Shortcuts for paths under a suite that exists. */
export function suiteNamed(name: string, client = shared) {
  const call = (method: string, path: string, body?: unknown, options?: Options) =>
    client.rest(method, `/${name}${path}`, body, options);
  const get = (path: string) => answer(200, call('GET', path));

  /** Every item of a list, following its cursors. */
  async function all(path: string) {
    const items: any[] = [];
    for (let cursor = ''; cursor !== null;) {
      const page = await get(`${path}${path.includes('?') ? '&' : '?'}cursor=${cursor}`);
      items.push(...page.items);
      cursor = page.cursor.next;
    }
    return items;
  }

  const submit = async (body: unknown, query = ''): Promise<string> =>
    (await answer(201, call('POST', `/runs${query}`, body))).run_uuid;

  /** Waits until change detection has caught up. */
  async function examined() {
    while ((await get('/analysis')).pending > 0) await sleep(10);
  }

  return { name, examined, call, get, all, submit };
}

export type TestSuite = Awaited<ReturnType<typeof makeSuite>>;
