import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import pg from 'pg';
import { answer } from '../support/client.js';
import { makeDatabase, serveOn, type TestDatabase } from '../support/database.js';
import { openRequest, responseTo } from '../support/raw-http.js';

let database: TestDatabase;
let server: Awaited<ReturnType<typeof serveOn>>;

beforeAll(async () => {
  database = await makeDatabase();
  server = await serveOn(database, ['--statement-timeout', '1', '--client-timeout', '2']);
});

afterAll(async () => {
  await server.stop();
  await database.close();
});

const RUNS = '/api/v5/nts/runs';
const reportOf = (name: string) => ({
  format_version: '2',
  machine: { name },
  run: { llvm_project_revision: '1' },
  tests: [{ name: 't', execution_time: 1 }],
});

async function lineOf(id: string, level = 30) {
  for (; ; await sleep(10)) {
    const lines = server.output.stderr.split('\n').slice(0, -1);
    const line = lines.map((text) => JSON.parse(text)).find((each) => each.id === id && each.level === level);
    if (line) return line;
  }
}

function rawSocket(text: string) {
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1').on('error', () => undefined);
  socket.write(text);
  return socket;
}

const head = (line: string, id: string, length = 0) =>
  `${line} HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${server.client.adminToken}\r\n` +
  `X-Request-Id: ${id}\r\nContent-Length: ${length}\r\n\r\n`;

test('the statement timeout ends reads in both APIs, while a write waits on', async () => {
  const { client } = server;
  const holder = new pg.Client(database.url);
  await holder.connect();
  await holder.query('BEGIN; LOCK TABLE machine');
  const write = client.http('POST', RUNS, { body: reportOf('patient') });
  try {
    const read = await client.rest('GET', '/nts/machines');
    expect((await answer(503, read)).error.message).toContain('--statement-timeout');
    await lineOf(read.headers.get('x-request-id')!, 50);
    const query = '{ suite(name: "nts") { machines { edges { cursor } } } }';
    const { json, headers } = await client.http('POST', '/graphql', { body: { query } });
    expect(json.errors).toMatchObject([{ extensions: { code: 'UNAVAILABLE' } }]);
    await lineOf(headers.get('x-request-id')!, 50);

    const impatient = openRequest('GET', '/api/v5/nts/machines', {
      client,
      headers: { 'x-request-id': 'gone' },
    });
    impatient.on('error', () => undefined).end(() => impatient.destroy());
    expect(await lineOf('gone')).toMatchObject({ status: 499 });
    await answer(503, client.rest('GET', '/nts/machines'));
  } finally {
    await holder.end();
  }
  await answer(201, write);
  await answer(200, client.rest('GET', '/nts/machines/patient'));
});

test("a request's line has its id and its key's name, and no token", async () => {
  const { client } = server;
  const { key: token } = await answer(
    201,
    client.rest('POST', '/admin/api-keys', { name: 'ci', scope: 'read' }),
  );
  const { headers } = await client.http('GET', RUNS, { token, headers: { 'x-request-id': 'mine' } });
  expect(headers.get('x-request-id')).toBe('mine');
  const line = await lineOf('mine');
  expect(line).toMatchObject({ method: 'GET', path: RUNS, status: 200, key: 'ci', msg: 'Answered' });
  expect(line.bytes).toBeGreaterThan(0);

  for (const secret of [token, client.adminToken]) {
    for (const path of [
      `/${secret}`,
      `/submitRun?token=${secret}`,
      `/api/v5/admin/api-keys/${secret.slice(0, 8)}`,
    ]) {
      const response = await client.http('POST', path, { headers: { 'x-request-id': secret } });
      await lineOf(response.headers.get('x-request-id')!);
    }
    expect(server.output.stderr).not.toContain(secret.slice(0, 8));
  }
});

test('clients that stall or hang up are dropped and store nothing, and a slow one is served', async () => {
  const { client } = server;
  const partial = JSON.stringify(reportOf('partial'));
  const stallers = [
    rawSocket('GET /healthz HTTP/1.1\r\nHo'),
    rawSocket(head(`POST ${RUNS}`, 'stalled', partial.length + 1) + partial),
    rawSocket(head('POST /nowhere', 'refused', 1000)),
  ];
  const dropped = stallers.map((socket) => new Promise((resolve) => socket.resume().on('close', resolve)));
  rawSocket(head(`POST ${RUNS}`, 'hung-up', partial.length + 1) + partial)
    .end()
    .resume();

  const slow = openRequest('POST', RUNS, { client });
  const response = responseTo(slow);
  slow.write(JSON.stringify(reportOf('slow')));
  // For longer than the limit.
  for (let i = 0; i < 30; i++) await sleep(100, slow.write(' '));
  slow.end();
  expect((await response).status).toBe(201);

  await Promise.all(dropped);
  for (const id of ['stalled', 'hung-up']) expect(await lineOf(id)).toMatchObject({ status: 499 });
  await answer(404, client.rest('GET', '/nts/machines/partial'));
});

test('a client that never reads is dropped', async () => {
  // Together, these are more than the kernel will buffer.
  const socket = rawSocket(head('GET /api/v5/openapi/openapi.json', 'deaf').repeat(150));
  while (!/"id":"deaf".*closed early/.test(server.output.stderr)) await sleep(20);
  socket.destroy();
  await answer(200, server.client.http('GET', '/healthz'));
});

test('metrics need a key, name routes by template, and outlast the database', async () => {
  const { client } = server;
  await answer(401, client.http('GET', '/metrics', { token: null }));
  await answer(404, client.rest('GET', '/nts/machines/unheard-of'));
  const { text } = await client.http('GET', '/metrics');
  expect(text).toMatch(/requests_total\{route="\/api\/v5\/:\w+\/machines\/:\w+",method="GET",status="404"\}/);
  expect(text).not.toContain('unheard-of');
  expect(text).toContain('lntq_backlog{kind="failing_jobs"} 0');
  expect(text).toContain('process_resident_memory_bytes');

  await database.goAway();
  const away = await client.http('GET', '/metrics').finally(database.comeBack);
  expect(away.text).toContain('lntq_database_up 0');
});

test('control and direction characters reach the log only as escapes', async () => {
  const odd = '\x7f\x85\x9b\u061c\u200f\u2028\u202e\u2066';
  const name = 'ci\u202e';
  const { key: token } = await answer(
    201,
    server.client.rest('POST', '/admin/api-keys', { name, scope: 'read' }),
  );
  const { headers } = await server.client.rest('GET', `/nts/machines/${encodeURIComponent(odd)}`, undefined, {
    token,
  });
  expect(await lineOf(headers.get('x-request-id')!)).toMatchObject({
    path: `/api/v5/nts/machines/${odd}`,
    key: name,
  });
  expect(server.output.stderr).not.toMatch(new RegExp(`[${odd}]`));
});

test('a log that is unread, or closed, holds up no request', async () => {
  const { client, child } = server;
  child.stderr.pause();
  for (let i = 0; i < 400; i++) await answer(404, client.http('GET', `/${'x'.repeat(1000)}`));
  await once(child.stderr.destroy(), 'close');
  for (let i = 0; i < 3; i++) await answer(200, client.http('GET', '/healthz'));
});
