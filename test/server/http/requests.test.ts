import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { answer, http } from '../../support/client.js';
import { rawHttp } from '../../support/raw-http.js';
import { makeSuite, report, type TestSuite } from '../../support/suite.js';

const LONG = '/api/v5/test-suites/nts';

let suite: TestSuite;
beforeAll(async () => {
  suite = await makeSuite();
  for (const rev of [1, 2]) await suite.submit(report(rev));
});

describe('ETags', () => {
  const etagOf = async (path: string) => (await suite.call('GET', path)).headers.get('etag')!;
  const getUnless = (path: string, tags: string, token?: null) =>
    suite.call('GET', path, undefined, { headers: { 'if-none-match': tags }, token });

  test.each(['/machines/m1', '/runs?limit=1', '/query?metric=time'])('%s has a weak one', async (path) => {
    const etag = await etagOf(path);
    expect(etag).toMatch(/^W\/"[^"]+"$/);
    for (const tags of [etag, etag.slice(2), `"other", ${etag}`, '*']) {
      const response = await getUnless(path, tags);
      expect([response.status, response.text, response.headers.get('etag')]).toEqual([304, '', etag]);
    }
    await answer(200, getUnless(path, 'W/"other"'));
  });

  test('one changes with the data', async () => {
    const etag = await etagOf('/orders');
    await answer(200, suite.call('PATCH', '/orders/1', { tag: 'v1' }, { headers: { 'if-none-match': '*' } }));
    await answer(200, getUnless('/orders', etag));
  });

  test('a refusal has none, and is never a 304', async () => {
    expect(await etagOf('/machines/nonesuch')).toBeNull();
    await answer(404, getUnless('/machines/nonesuch', '*'));
    await answer(401, getUnless('/machines', '*', null));
  });
});

describe('CORS', () => {
  test('every response allows any origin, and exposes ETag and Location', async () => {
    const responses = await Promise.all([
      http('GET', LONG),
      http('GET', LONG, { headers: { 'if-none-match': '*' } }),
      http('GET', LONG, { token: null }),
      http('GET', '/nonesuch'),
      http('POST', LONG),
      http('OPTIONS', LONG),
    ]);
    expect(responses.map(({ status }) => status)).toEqual([200, 304, 401, 404, 405, 204]);
    for (const { headers } of responses) {
      expect(headers.get('access-control-allow-origin')).toBe('*');
      expect(headers.get('access-control-expose-headers')).toBe('ETag, Location, X-Request-Id');
    }
  });

  test('a preflight needs no key', async () => {
    const { status, headers } = await rawHttp('OPTIONS', '/api/v5/nts/runs', {
      token: null,
      headers: { origin: 'https://example.com', 'access-control-request-method': 'POST' },
    });
    expect(status).toBe(204);
    expect(headers.get('access-control-allow-methods')).toBe('GET, POST, PUT, PATCH, DELETE');
    expect(headers.get('access-control-allow-headers')?.split(', ')).toEqual(
      expect.arrayContaining(['Authorization', 'Content-Type', 'If-None-Match', 'Idempotency-Key', '*']),
    );
  });
});

test.each([LONG, '/api/v5/nts/runs/nonesuch', '/healthz'])(
  'HEAD %s is GET without the body',
  async (path) => {
    const [head, get] = [await rawHttp('HEAD', path), await rawHttp('GET', path)];
    expect([head.status, head.text]).toEqual([get.status, '']);
    for (const name of ['etag', 'content-type', 'content-length']) {
      expect(head.headers.get(name)).toBe(get.headers.get(name));
    }
  },
);

test.each([
  ['gzip', true],
  ['br, GZIP;q=0.5', true],
  ['*', true],
  ['identity', false],
  ['gzip; q=0, *', false],
  ['', false],
])('with Accept-Encoding %j, gzip is %s', async (accepted, zipped) => {
  const plain = await rawHttp('GET', LONG);
  const { headers, bytes } = await rawHttp('GET', LONG, { headers: { 'accept-encoding': accepted } });
  expect(headers.get('content-encoding')).toBe(zipped ? 'gzip' : null);
  expect((zipped ? gunzipSync(bytes) : bytes).toString()).toBe(plain.text);
  expect(headers.get('etag')).toBe(plain.headers.get('etag'));
  expect(headers.get('vary')).toContain('Accept-Encoding');
});
