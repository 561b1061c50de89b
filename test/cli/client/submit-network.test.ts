import type { ServerResponse } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { parseAddress } from '../../../src/cli/client/remote/address.js';
import { report } from '../../support/suite.js';
import { fileOf, lntq, mockServer, type Seen } from './support.js';
import { expectOneLine } from '../support.js';

const TOKEN = 'a-secret-token';
const SCHEMA = {
  name: 'nts',
  metrics: [{ name: 'time', type: 'Real', aliases: [] }],
  run_fields: [{ name: 'rev', order: true }],
  machine_fields: [],
};

const submit = (url: string, ...flags: string[]) =>
  lntq(['submit', url, fileOf(report('1')), '--token', TOKEN, ...flags]);

const store = (response: ServerResponse, warnings: string[] = []) =>
  response.writeHead(201).end(JSON.stringify({ run_uuid: 'u', result_url: '/api/v5/nts/runs/u', warnings }));

/** Gives the suite's definition, and meets each POST with the next of `answers`. */
const serverThat = (...answers: ((response: ServerResponse, request: Seen) => unknown)[]) =>
  mockServer((response, request) =>
    request.method === 'GET'
      ? response.end(JSON.stringify({ schema: SCHEMA }))
      : answers.shift()!(response, request),
  );

test.each([
  ['/', '', undefined],
  ['/api/v5/', '', undefined],
  ['/perf/api/v5/web/runs/', '/perf', 'web'],
  ['/api/v5/test-suites/web', '', 'web'],
  ['//submitRun', '', undefined],
  ['/default/submitRun', '', undefined],
  ['/v4/web/submitRun', '', 'web'],
  ['/perf/db_default/v4/web/submitRun', '/perf', 'web'],
])('the address %s', (path, prefix, suite) => {
  expect(parseAddress(`https://example.com${path}`)).toEqual({ root: `https://example.com${prefix}`, suite });
});

test('passing failures are retried under one idempotency key, as late as Retry-After asks', async () => {
  const { url, seen } = await serverThat(
    (response) => response.writeHead(429, { 'retry-after': '1' }).end(),
    (response) => response.destroy(),
    (response) => store(response),
  );
  const exit = await submit(`${url}/perf`, '--ignore-regressions');
  expect(exit).toMatchObject({ status: 0, stdout: `${url}/perf/api/v5/nts/runs/u\n` });
  const [, first, second, third] = seen as [Seen, Seen, Seen, Seen];
  expect(second.time - first.time).toBeGreaterThanOrEqual(990);
  expect(first.headers['idempotency-key']).toBeDefined();
  expect(third).toEqual({ ...first, time: third.time });
  expect(first.url).toContain('detect=false');
  expect(JSON.parse(gunzipSync(first.body).toString()).run.rev).toBe('1');
});

test('retries end, and a long Retry-After is not waited for', async () => {
  const failing = await mockServer((response) => response.writeHead(502).end('<html>'));
  expect(await submit(failing.url, '--retries=1')).toMatchObject({ status: 1, stdout: '' });
  expect(failing.seen).toHaveLength(2);
  const busy = await serverThat((response) => response.writeHead(503, { 'retry-after': '3600' }).end());
  await expectOneLine(1, submit(busy.url), '3600 s');
});

test('a redirect is followed within the origin only', async () => {
  const other = await mockServer((response) => store(response));
  const { url, seen } = await serverThat(
    (response) => response.writeHead(307, { location: '/moved' }).end(),
    (response) => response.writeHead(307, { location: other.url }).end(),
  );
  await expectOneLine(1, submit(url), other.url);
  expect(seen.at(-1)).toMatchObject({ url: '/moved', headers: { authorization: `Bearer ${TOKEN}` } });
  expect(other.seen).toEqual([]);
});

test("a server's text is printed without the token or control characters", async () => {
  const { url } = await serverThat((response) => store(response, [`\x1b[2J${TOKEN}\n::error::\x9b`]));
  const { stderr } = await submit(url);
  expect(stderr).toContain('\\u001b[2J*** ::error::\\u009b\n');
});

test('a server that is not lntq, or not there, gets one line', async () => {
  const { url, close } = await mockServer((response) => response.end('<html>'));
  await expectOneLine(1, submit(url), 'check the address');
  await expectOneLine(1, submit(url.replace('http', 'https')), 'try http://');
  close();
  await expectOneLine(1, submit(url, '--retries=0'), 'ECONNREFUSED');
});
