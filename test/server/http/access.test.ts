import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, jest, test } from '@jest/globals';
import { answer, type Client, clientOf, http, refusal, rest, shared } from '../../support/client.js';
import { openRequest, responseTo } from '../../support/raw-http.js';
import { startServer } from '../../support/server.js';
import { makeSuite, makeToken, report } from '../../support/suite.js';

const readWith = (authorization: string | undefined, client = shared) =>
  client.rest('GET', '/nts/runs', undefined, {
    token: null,
    headers: authorization ? { authorization } : {},
  });

describe('the Authorization header', () => {
  test.each(['Bearer', 'bearer', 'BEARER  '])('may spell its scheme %j', async (scheme) => {
    await answer(200, readWith(`${scheme} ${shared.adminToken}`));
  });

  test.each([
    ['missing', undefined],
    ['empty', 'Bearer'],
    ['wrong', 'Bearer wrong'],
    ['of another scheme', `Basic ${shared.adminToken}`],
    ['without a scheme', shared.adminToken],
  ])('is 401 when %s', async (_how, authorization) => {
    const response = await readWith(authorization);
    await refusal(401, response, 'token');
    expect(response.headers.get('www-authenticate')).toMatch(/^Bearer/);
  });

  test('is checked before anything says whether a suite exists', async () => {
    await refusal(401, rest('GET', '/nonesuch/runs?colour=red', undefined, { token: null }));
  });

  test.each(['openapi.json', 'swagger-ui', 'swagger-ui/swagger-ui.css'])(
    'is not needed for %s',
    async (name) => {
      await answer(200, http('GET', `/api/v5/openapi/${name}`, { token: null }));
    },
  );
});

describe('a large body', () => {
  const PATH = '/api/v5/nts/runs';
  const headers = { 'content-length': '100000000' };

  test('is not awaited from a key that will not do', async () => {
    for (const [token, status] of [
      [null, 401],
      [await makeToken('read'), 403],
    ] as const) {
      const request = openRequest('POST', PATH, { token, headers });
      request.write('{');
      await refusal(status, responseTo(request), "'submit'");
    }
  });

  test('is asked for only once the key has been checked', async () => {
    const expect100 = { expect: '100-continue' };
    const refused = openRequest('POST', PATH, { token: null, headers: { ...headers, ...expect100 } });
    const onContinue = jest.fn();
    await refusal(401, responseTo(refused.on('continue', onContinue)));
    expect(onContinue).not.toHaveBeenCalled();

    const accepted = openRequest('POST', `/api/v5/${(await makeSuite()).name}/runs`, { headers: expect100 });
    await once(accepted, 'continue');
    await answer(201, responseTo(accepted.end(JSON.stringify(report(1)))));
  });

  test.each(['close', 'keep-alive'])(
    'can be sent whole before its refusal is read, with %s',
    async (connection) => {
      const request = openRequest('POST', PATH, { token: 'wrong', headers: { connection } });
      request.end(Buffer.alloc(20 * 2 ** 20, ' '));
      const [[response]] = await Promise.all([once(request, 'response'), once(request, 'finish')]);
      expect(response.statusCode).toBe(401);
      request.destroy();
    },
  );

  test('stores nothing if the client hangs up before its end', async () => {
    const suite = await makeSuite();
    const request = openRequest('POST', `/api/v5/${suite.name}/runs`, {
      headers: { expect: '100-continue' },
    });
    await once(request, 'continue');
    await new Promise((resolve) => request.write(JSON.stringify(report(1)), resolve));
    await once(request.destroy(), 'error');
    await suite.submit(report(1));
  });
});

describe('a server with --public-reads and --max-report-mib', () => {
  let dataDir: string;
  let server: Awaited<ReturnType<typeof startServer>>;
  let client: Client;
  beforeAll(async () => {
    dataDir = await mkdtemp(join(tmpdir(), 'lntq-test-'));
    const flags = ['--data-dir', dataDir, '--public-reads', '--max-report-mib', '1'];
    server = await startServer(flags, { LNTQ_ADMIN_TOKEN: 'admin-token' });
    client = clientOf(server.url, 'admin-token');
  });
  afterAll(async () => {
    await server.stop();
    await rm(dataDir, { recursive: true });
  });

  test('lets a request with no bearer token read, and no more', async () => {
    await answer(200, readWith(undefined, client));
    await answer(200, readWith('Basic dXNlcjpwYXNz', client));
    await answer(200, client.rest('POST', '/nts/query', { metric: 'score' }, { token: null }));
    await refusal(401, client.rest('POST', '/nts/runs', {}, { token: null }), "'submit'");
    await refusal(401, client.rest('GET', '/admin/api-keys', undefined, { token: null }), "'admin'");
  });

  test('still refuses a wrong, empty or revoked token', async () => {
    const revoked = await makeToken('read', client);
    await answer(204, client.rest('DELETE', `/admin/api-keys/${revoked.slice(0, 8)}`));
    for (const token of ['wrong', '', revoked]) await refusal(401, readWith(`Bearer ${token}`, client));
  });

  test('holds a report to the size that was set', async () => {
    const suite = await makeSuite({}, client);
    const body = JSON.stringify(report(1)).padEnd(2 ** 20);
    await suite.submit(body);
    await refusal(413, suite.call('POST', '/runs', `${body} `), '1 MiB');
  });
});
