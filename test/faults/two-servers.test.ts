import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { eventually, query } from '../db/support.js';
import { regress, runsOf, subscribe } from '../modules/events/support.js';
import { answer, type Client, clientOf, refusal } from '../support/client.js';
import { makeDatabase, type TestDatabase } from '../support/database.js';
import { hold } from '../support/hold.js';
import { runCli, startServer } from '../support/server.js';
import { makeSuite, makeToken, range, report } from '../support/suite.js';

// Each server posts to a path of its own, which is its index. The receiver answers only when a test says so.
const posts: { from: number; id: unknown; response: ServerResponse }[] = [];
const receiver = createServer(({ url, headers }, response) => {
  posts.push({ from: Number(url!.slice(1)), id: headers['x-lntq-delivery'], response });
});

let database: TestDatabase;
let servers: Awaited<ReturnType<typeof startServer>>[];
let tokens: string[];
let a: Client;
let b: Client;

const sql = (statement: string) => query(database.url, statement);
const queueEmpties = () =>
  eventually(async () => expect(await sql('SELECT FROM lntq_jobs.jobs')).toEqual([]));
const postsReach = (count: number) => eventually(() => expect(posts).toHaveLength(count));

beforeAll(async () => {
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const { port } = receiver.address() as AddressInfo;
  database = await makeDatabase();
  // Both wait at the migrations' lock, and so set off together.
  const gate = await hold(database.url, 'SELECT pg_advisory_xact_lock(72707369)');
  const starting = range(2).map((i) =>
    startServer(['--database-url', database.url], { LNTQ_WEBHOOK_URL: `http://127.0.0.1:${port}/${i}` }),
  );
  await gate.reached(2).finally(gate.release);
  servers = await Promise.all(starting);
  const printed = () => servers.flatMap(({ output }) => /Admin token +(\S+)/.exec(output.stdout)?.[1] ?? []);
  await eventually(() => expect(printed()).not.toEqual([]));
  tokens = printed();
  [a, b] = servers.map(({ url }) => clientOf(url, tokens[0]!)) as [Client, Client];
});

afterAll(async () => {
  await Promise.all(servers.map((server) => server.stop()));
  await database.close();
  receiver.close().closeAllConnections();
});

test('a simultaneous first start makes one key, and each suite once', async () => {
  expect(tokens).toHaveLength(1);
  expect(await sql('SELECT FROM api_key')).toHaveLength(1);
  expect(await sql('SELECT id, name FROM suite ORDER BY id')).toEqual([
    { id: 1, name: 'compile' },
    { id: 2, name: 'nts' },
  ]);
});

test('parallel submissions through both share machines, orders and new tests', async () => {
  const suite = await makeSuite({}, a);
  const tests = range(50).map((i) => ({ name: `t${i}`, size: i }));
  const statuses = await Promise.all(
    range(6).flatMap((i) =>
      [a, b].map(async (client) => {
        const body = report(i % 3, client === a ? tests : tests.toReversed(), { machine: `m${i % 2}` });
        return (await client.rest('POST', `/${suite.name}/runs`, body)).status;
      }),
    ),
  );
  for (const i of range(6)) expect(statuses.slice(2 * i, 2 * i + 2).sort()).toEqual([201, 409]);
  const lists = await Promise.all(
    ['/machines', '/orders', '/tests', '/runs'].map(
      async (path) => (await suite.get(`${path}?limit=100`)).items,
    ),
  );
  expect(lists.map(({ length }) => length)).toEqual([2, 3, 50, 6]);
  for (const { uuid } of lists[3]!) expect(await suite.all(`/runs/${uuid}/samples`)).toHaveLength(50);
});

test('a suite that is changed or deleted on one is so at once on the other', async () => {
  const { name, definition } = await makeSuite({}, a);
  const submit = (rev: number) =>
    b.rest('POST', `/${name}/runs`, report(rev, [{ name: 't', size: 1, added: 2 }]));
  await submit(1);
  const metrics = [...definition.metrics, { name: 'added' }];
  await answer(200, a.rest('PUT', `/test-suites/${name}`, { ...definition, metrics }));
  const { run_uuid } = await answer(201, submit(2));
  const { items } = await answer(200, b.rest('GET', `/${name}/runs/${run_uuid}/samples`));
  expect(items).toMatchObject([{ metrics: { added: 2 } }]);

  await answer(204, a.rest('DELETE', `/test-suites/${name}?confirm=true`));
  await refusal(404, submit(3));
});

test('a key that is revoked on one is refused at once by the other', async () => {
  const token = await makeToken('read', a);
  await answer(200, b.rest('GET', '/nts/runs', undefined, { token }));
  await answer(204, a.rest('DELETE', `/admin/api-keys/${token.slice(0, 8)}`));
  await refusal(401, b.rest('GET', '/nts/runs', undefined, { token }));
});

test('a subscription is fed from the other', async () => {
  const suite = await makeSuite({}, a);
  const stream = await subscribe(runsOf(suite), { client: b });
  const uuid = await suite.submit(report('1'));
  expect(await stream.next()).toEqual({ data: { runSubmitted: { uuid } } });
  stream.hangUp();
});

test('a job runs once while its process lives, and the other takes it over after kill -9', async () => {
  await regress(await makeSuite({}, a));
  await postsReach(1);
  // A job of a runner that never was. Once it has been taken over, the live one has been passed over too.
  await sql(`SELECT lntq_jobs.add_job('examine', '{"machineId":0}', job_key => 'orphan');
    UPDATE lntq_jobs._private_jobs SET locked_by = 'nobody', locked_at = now() WHERE key = 'orphan'`);
  await eventually(async () =>
    expect(await sql('SELECT attempts, locked_at IS NOT NULL AS locked FROM lntq_jobs.jobs')).toEqual([
      { attempts: 1, locked: true },
    ]),
  );
  expect(posts).toHaveLength(1);

  const { from, id } = posts[0]!;
  await servers[from]!.stop('SIGKILL');
  await postsReach(2);
  expect(posts[1]).toMatchObject({ from: 1 - from, id });
  posts[1]!.response.end();
  await queueEmpties();
});

test.each([
  [
    'tables',
    `_prisma_migrations (id, checksum, migration_name, finished_at) VALUES ('999', '', '9999_next', now())`,
  ],
  ['job queue', 'lntq_jobs.migrations (id, breaking) VALUES (999, FALSE)'],
  ['job queue, incompatibly,', 'lntq_jobs.migrations (id, breaking) VALUES (999, TRUE)'],
])('a database whose %s a newer lntq wrote is refused untouched', async (_, row) => {
  await Promise.all(servers.map((server) => server.stop()));
  // A start that went ahead would make the suites again.
  await sql(`DELETE FROM suite; INSERT INTO ${row}`);
  const contents = () =>
    sql(`SELECT tablename, query_to_xml(format('SELECT xmin, * FROM %I.%I', schemaname, tablename), TRUE, FALSE, '')
      FROM pg_tables WHERE schemaname IN ('public', 'lntq_jobs') ORDER BY 1`);
  const before = await contents();
  expect(await runCli(['serve', '--port', '0', '--database-url', database.url])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: .*a newer lntq.*\n$/),
  });
  expect(await contents()).toEqual(before);
  await sql(`DELETE FROM ${row.split(' ')[0]} WHERE id = '999'`);
});
