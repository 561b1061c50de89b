import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { answer, http, refusal, rest } from '../../support/client.js';
import { rawHttp } from '../../support/raw-http.js';
import { makeSuite, makeToken, report, type TestSuite, unique } from '../../support/suite.js';

let suite: TestSuite;
beforeAll(async () => {
  suite = await makeSuite();
  await suite.submit(report('1'));
});

test('each status has its code', async () => {
  const token = await makeToken('read');
  const cases = [
    [400, 'validation_error', suite.call('GET', '/runs?sort=x')],
    [401, 'unauthorized', suite.call('GET', '/runs', undefined, { token: null })],
    [403, 'forbidden', suite.call('POST', '/runs', {}, { token })],
    [404, 'not_found', rest('GET', '/nonesuch/runs')],
    [405, 'method_not_allowed', suite.call('PUT', '/runs')],
    [409, 'conflict', suite.call('POST', '/machines', { name: 'm1' })],
    [422, 'validation_error', suite.call('GET', '/runs?limit=x')],
  ] as const;
  for (const [status, code, pending] of cases) {
    expect((await refusal(status, pending)).code).toBe(code);
    expect((await pending).headers.get('content-type')).toBe('application/json; charset=utf-8');
  }
});

describe('routing', () => {
  test.each(['/nonesuch', '/api/v4', '/api/v5x', '/api/v5/nts', '/api/v5/nts/nonesuch', '/api/v5//runs'])(
    '%s is 404',
    async (path) => {
      await refusal(404, http('GET', path), path);
    },
  );

  test.each([
    ['POST', '/api/v5', 'GET'],
    ['DELETE', '/api/v5/test-suites', 'GET, POST'],
    ['POST', '/api/v5/test-suites/nts', 'GET, PUT, PATCH, DELETE'],
    ['PUT', '/api/v5/nts/machines/m', 'GET, PATCH, DELETE'],
    ['PUT', '/api/v5/nts/orders/1', 'GET, PATCH, DELETE'],
    ['GET', '/api/v5/admin/api-keys/12345678', 'DELETE'],
    ['PROPFIND', '/api/v5/nts/query', 'GET, POST'],
    ['TRACE', '/api/v5/nts/runs', 'GET, POST'],
    ['POST', '/api/v5/openapi/openapi.json', 'GET'],
    ['POST', '/healthz', 'GET'],
  ])('%s %s is 405', async (method, path, allowed) => {
    const response = await rawHttp(method, path);
    await refusal(405, response, method, allowed);
    expect(response.headers.get('allow')).toBe(allowed);
  });

  test('a trailing slash is optional', async () => {
    const own = ['machines', 'machines/m1', 'orders/1', 'tests/t'].map((path) => `/${suite.name}/${path}`);
    for (const path of ['/test-suites/nts', '/openapi/openapi.json', ...own]) {
      expect(await answer(200, rest('GET', `${path}/`))).toEqual(await answer(200, rest('GET', path)));
    }
    await answer(200, rest('GET', ''));
    await answer(201, suite.call('POST', '/runs/?on_existing_run=create', report('1')));
  });

  test("SOFA's own routes are not served, and a suite may be named webhook", async () => {
    const hook = await makeSuite({ name: 'webhook' });
    const uuid = await hook.submit(report('1'));
    expect(await hook.all('/runs')).toMatchObject([{ uuid }]);
    await answer(201, hook.call('POST', '/machines', { name: 'webhook' }));
    await answer(204, hook.call('DELETE', '/machines/webhook'));
    for (const address of ['POST /webhook', 'POST /webhook/1', 'DELETE /webhook/1', 'POST /%77ebhook']) {
      const [method, path] = address.split(' ');
      await refusal(404, rest(method, path, {}), 'No route');
    }
    for (const path of ['/openapi.json', '/docs']) await refusal(404, rest('GET', path), 'No route');
    await answer(204, rest('DELETE', '/test-suites/webhook?confirm=true'));
  });
});

describe('the query string', () => {
  test.each([
    [
      '/runs?colour=red&shape',
      400,
      ["'colour'", "'shape'", 'machine, order, branch, after, before, sort, limit'],
    ],
    ['/runs?suite=nts', 400, ["'suite'"]],
    ['/runs?__proto__=1', 400, ["'__proto__'"]],
    ['/runs?token=secret', 400, ["'token'"]],
    ['/machines/m1?limit=1', 400, ["'limit'"]],
    ['/runs?machine=a&machine=b', 400, ["'machine'", 'more than once']],
    ['/runs?machine=%ff', 400, ["'%ff'", 'UTF-8']],
    ['/runs?machine=%00', 400, ['NUL']],
    ['/runs?limit=ten', 422, ["'limit'", "'ten'"]],
    ['/runs?limit=1e3', 422, ["'limit'", "'1e3'"]],
    ['/machines?offset=0.5', 422, ["'offset'", "'0.5'"]],
  ])('%s', async (path, status, words) => {
    await refusal(status, suite.call('GET', path), ...words);
  });

  test('an unknown parameter stops a write', async () => {
    await refusal(400, suite.call('DELETE', '/machines/m1?dry_run=true'), "'dry_run'");
    await suite.get('/machines/m1');
  });
});

describe('a body', () => {
  const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

  test.each<[string, (text: string) => unknown, Record<string, string>]>([
    ['called a form', String, { 'content-type': 'application/x-www-form-urlencoded' }],
    ['called Latin-1', String, { 'content-type': 'text/plain; charset=iso-8859-1' }],
    ['with a byte-order mark', (text) => `\ufeff${text}`, {}],
    ['in UTF-16', utf16, {}],
    ['gzipped', gzipSync, { 'content-encoding': 'gzip' }],
    ['as a gzipped file', (text) => gzipSync(utf16(text)), {}],
  ])('is read as JSON %s', async (_how, encode, headers) => {
    const name = unique('é');
    const response = suite.call('POST', '/machines', encode(JSON.stringify({ name })), { headers });
    expect((await answer(201, response)).name).toBe(name);
  });

  test.each([
    ['missing', undefined, {}, 400, ['JSON']],
    ['not JSON', 'name=m', {}, 400, ['JSON', 'line 1']],
    ['not UTF-8', Buffer.from('{"name": "é"}', 'latin1'), {}, 400, ['0xE9', 'UTF-8']],
    ['not the gzip that it claims', '{}', { 'content-encoding': 'gzip' }, 400, ['gzip']],
    ['gzip cut short', gzipSync('{"name": "m"}').subarray(0, 15), {}, 400, ['gzip']],
    ['in an unknown encoding', '{}', { 'content-encoding': 'br' }, 400, ["'br'", 'gzip']],
    ['a list', [], {}, 422, ['a list', 'JSON object']],
    ['null', null, {}, 422, ['null', 'JSON object']],
    ['wrong in several ways', { name: 1, a: 1, constructor: 1 }, {}, 422, ["'name'", "'a'", "'constructor'"]],
  ])('is refused when %s', async (_how, body, headers, status, words) => {
    await refusal(status, suite.call('POST', '/machines', body, { headers }), ...words);
  });
});
