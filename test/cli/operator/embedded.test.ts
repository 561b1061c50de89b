// One data folder's life, so these tests run in sequence.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { answer, clientOf } from '../../support/client.js';
import { runCli, startServer } from '../../support/server.js';
import { expectOneLine, scratchFolder } from '../support.js';

let server: Awaited<ReturnType<typeof startServer>>;
let adminToken: string;
let offlineToken: string;

afterAll(() => server.stop());

const dataDir = join(scratchFolder(), 'data');
const key = (...args: string[]) => runCli(['key', ...args, '--data-dir', dataDir]);
const getAs = (token: string, path = '/nts/machines') => clientOf(server.url, token).rest('GET', path);
const isDatabaseRunning = () => existsSync(join(dataDir, 'postgres', 'data', 'postmaster.pid'));

async function createKey(name: string, scope: string, ...flags: string[]) {
  const created = await key('create', '--name', name, '--scope', scope, ...flags);
  expect(created).toEqual({ status: 0, stdout: expect.stringMatching(/^[0-9a-f]{64}\n$/), stderr: '' });
  return created.stdout.trim();
}

/** Signals the server in the middle of a request that makes a machine. */
async function expectGracefulStop(signal: 'SIGTERM' | 'SIGINT', machine: string) {
  const { hostname, port } = new URL(server.url);
  const unused = connect(Number(port), hostname).resume();
  await once(unused, 'connect');
  const open = request(`${server.url}/api/v5/nts/machines`, {
    method: 'POST',
    headers: { authorization: `Bearer ${adminToken}`, expect: '100-continue' },
  });
  const responded = once(open, 'response');
  await once(open, 'continue');
  expect(isDatabaseRunning()).toBe(true);

  const exited = server.stop(signal);
  await once(unused, 'close');
  // Under npm, one Ctrl-C arrives twice.
  server.child.kill(signal);
  open.end(JSON.stringify({ name: machine }));
  const [response] = await responded;
  expect(response.resume().statusCode).toBe(201);

  expect(await exited).toEqual({
    status: 0,
    stdout: expect.stringMatching(/stopped\n$/),
    stderr: expect.stringMatching(/^(\{"level":30,.*\n)*$/),
  });
  expect(isDatabaseRunning()).toBe(false);
}

test('lntq key makes no database of its own', async () => {
  await expectOneLine(1, key('list'), dataDir, '--data-dir');
  expect(existsSync(dataDir)).toBe(false);
});

test('the first start prints its addresses and a working admin token', async () => {
  server = await startServer(['--data-dir', dataDir]);
  while (!server.output.stdout.includes('only this once')) await once(server.child.stdout, 'data');
  const printed = (label: string) => new RegExp(`${label} +(.+)`).exec(server.output.stdout)![1]!;

  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect(printed('Data')).toBe(dataDir);
  for (const page of ['GraphiQL', 'Swagger UI']) {
    const response = await fetch(printed(page), { method: 'HEAD', headers: { accept: 'text/html' } });
    expect([response.status, response.headers.get('content-type')]).toEqual([
      200,
      expect.stringContaining('html'),
    ]);
  }
  adminToken = printed('Admin token');
  expect((await answer(200, getAs(adminToken, '/admin/api-keys'))).items).toMatchObject([{ scope: 'admin' }]);
});

test('a second server is refused the data folder, and the first carries on', async () => {
  await expectOneLine(1, runCli(['serve', '--port', '0', '--data-dir', dataDir]), dataDir, 'in use');
  await answer(200, getAs(adminToken));
});

test('lntq key creates, revokes and lists while the server runs', async () => {
  const limits = ['--suite', 'nts', '--suite', 'storage', '--expires-at', '2999-01-01'];
  const token = await createKey('nightly bot', 'read', ...limits);
  await answer(200, getAs(token));
  await answer(404, getAs(token, '/compile/machines'));
  await answer(403, getAs(token, '/admin/api-keys'));

  const prefix = token.slice(0, 8);
  expect(await key('revoke', prefix)).toMatchObject({ status: 0, stderr: expect.stringContaining(prefix) });
  await answer(401, getAs(token));

  const [{ stdout }, refusal] = await Promise.all([
    key('list'),
    expectOneLine(1, key('revoke', token), prefix),
  ]);
  expect(stdout).toMatch(new RegExp(`^${prefix} +read +revoked +\\S+Z +nightly bot  `, 'm'));
  expect(stdout).toContain('nightly bot  (suites: nts, storage; expires: 2999-01-01T00:00:00.000Z)\n');
  expect(stdout + refusal).not.toContain(token);
});

test('SIGTERM finishes an open request, and stops the database', () =>
  expectGracefulStop('SIGTERM', 'first'));

test('lntq key creates, revokes and lists while the server is stopped', async () => {
  offlineToken = await createKey('spare', 'admin');
  expect((await key('revoke', adminToken.slice(0, 8))).status).toBe(0);
  const { stdout } = await runCli(['key', 'list'], { LNTQ_DATA_DIR: dataDir });
  expect(stdout).toMatch(new RegExp(`^${offlineToken.slice(0, 8)} +admin +active +never +spare$`, 'm'));
  expect(isDatabaseRunning()).toBe(false);
});

test('a second start has the data and the keys', async () => {
  server = await startServer([], { LNTQ_DATA_DIR: dataDir });
  await answer(401, getAs(adminToken));
  adminToken = offlineToken;
  expect((await answer(200, getAs(adminToken))).items).toMatchObject([{ name: 'first' }]);
});

test('SIGINT finishes an open request, and stops the database', () => expectGracefulStop('SIGINT', 'second'));

test('the second start printed no token', () => {
  expect(server.output.stdout).not.toMatch(/token/i);
});
