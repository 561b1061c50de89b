import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { createConnector } from '../../../src/db/connection/connector.js';
import { expectOneLine } from '../../cli/support.js';
import { regress } from '../../modules/events/support.js';
import { answer, refusal } from '../../support/client.js';
import { makeDatabase, serveOn, type TestDatabase } from '../../support/database.js';
import { failure } from '../../support/graphql.js';
import { regressionsOf } from '../../support/history.js';
import { hold } from '../../support/hold.js';
import { runCli } from '../../support/server.js';
import { makeSuite, makeToken, range, report } from '../../support/suite.js';
import { eventually, query } from '../support.js';

// What the database sets, and what lntq's connections must have.
const SETTINGS = {
  DateStyle: ['German', 'ISO, MDY'],
  IntervalStyle: ['sql_standard', 'postgres'],
  TimeZone: ['Asia/Kathmandu', 'UTC'],
  extra_float_digits: ['-10', '3'],
  bytea_output: ['escape', 'hex'],
  client_encoding: ['LATIN1', 'UTF8'],
  array_nulls: ['off', 'on'],
  standard_conforming_strings: ['off', 'on'],
  transform_null_equals: ['on', 'off'],
  default_transaction_isolation: ['repeatable read', 'read committed'],
  synchronous_commit: ['off', 'on'],
  exit_on_error: ['on', 'off'],
  lock_timeout: ['1ms', '0'],
  statement_timeout: ['20s', '0'],
  idle_in_transaction_session_timeout: ['20s', '0'],
  idle_session_timeout: ['20s', '0'],
};
const POOL_SIZE = 3;

let database: TestDatabase;
let server: Awaited<ReturnType<typeof serveOn>>;

const withOptions = (options: string) => `${database.url}&options=${encodeURIComponent(options)}`;
const adminUrl = () => withOptions('-c default_transaction_read_only=off -c lock_timeout=0');
const sql = (statement: string) => query(adminUrl(), statement);
const alter = (change: string) => sql(`ALTER DATABASE ${new URL(database.url).pathname.slice(1)} ${change}`);

beforeAll(async () => {
  database = await makeDatabase();
  for (const [name, [value]] of Object.entries(SETTINGS)) await alter(`SET ${name} = '${value}'`);
  server = await serveOn({ url: withOptions('-c work_mem=5MB') }, ['--pool-size', String(POOL_SIZE)]);
});

afterAll(async () => {
  const { status } = await server.stop();
  await database.close();
  expect(status).toBe(0);
});

async function settingsOn(url: string) {
  const { createPool, createSession } = await createConnector(url);
  const [pool, { client, ready }] = [createPool({}), createSession()];
  await ready;
  const [pooled, single] = await Promise.all(
    [pool, client].map(async (each) => {
      const { rows } = await each.query('SELECT json_object_agg(name, setting) AS all FROM pg_settings');
      await each.end();
      return rows[0].all;
    }),
  );
  expect(single).toEqual(pooled);
  return pooled;
}

test("settings are pinned over the database's and the URL's, and the rest are kept", async () => {
  expect(await settingsOn(withOptions('-c work_mem=5MB -c timezone=Japan'))).toMatchObject({
    ...Object.fromEntries(Object.entries(SETTINGS).map(([name, [, pinned]]) => [name, pinned])),
    work_mem: '5120',
  });
});

test.each(['remote_apply', 'remote_write', 'local'])('synchronous_commit stays %s', async (value) => {
  expect((await settingsOn(withOptions(`-c synchronous_commit=${value}`))).synchronous_commit).toBe(value);
});

test('parallel submissions are stored, and times and numbers come back as they went in', async () => {
  const suite = await makeSuite({}, server.client);
  const tests = [{ name: 'é😀\\', time: 0.1 + 0.2 }];
  const uuids = await Promise.all(
    range(12).map((i) => suite.submit(report(i, tests, { machine: `m${i % 2}` }))),
  );
  expect(new Date((await suite.get(`/runs/${uuids[0]}`)).start_time)).toEqual(
    new Date('2026-03-01T12:00:00Z'),
  );
  expect((await suite.all('/query?metric=time')).map(({ test, value }) => [test, value])).toEqual(
    uuids.map(() => ['é😀\\', 0.1 + 0.2]),
  );
});

test('--pool-size bounds the connections for requests, and the rest wait their turn', async () => {
  const suite = await makeSuite({}, server.client);
  const lock = await hold(adminUrl(), 'LOCK api_key');
  const lists = range(POOL_SIZE + 2).map(() => answer(200, server.client.rest('GET', '/admin/api-keys')));
  await lock.reached(POOL_SIZE);
  await answer(200, server.client.http('GET', '/healthz'));
  expect(
    await sql(`SELECT FROM pg_locks WHERE NOT granted AND relation = 'api_key'::regclass
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`),
  ).toHaveLength(POOL_SIZE);
  await lock.release();
  await Promise.all([...lists, suite.submit(report('1'))]);
});

test('a database that turns read-only refuses writes and fails /healthz, serves reads, and recovers', async () => {
  const { http, graphqlResult } = server.client;
  const [suite, token] = [await makeSuite({}, server.client), await makeToken('read', server.client)];
  await suite.submit(report('1', undefined, { machine: 'uncached' }), '?detect=false');

  await alter('SET default_transaction_read_only = on');
  await sql(`SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
    WHERE datname = current_database() AND application_name = 'lntq'`);
  await eventually(() => refusal(503, http('GET', '/healthz'), 'read-only'));
  const refused = await suite.call('POST', '/runs', report('2'));
  await refusal(503, refused, 'read-only');
  expect(refused.headers.get('retry-after')).toMatch(/^\d+$/);
  await failure(
    'UNAVAILABLE',
    graphqlResult(`mutation { createMachine(input: { suite: "${suite.name}", name: "x" }) { __typename } }`),
  );
  // Each would note the key's use and fill the cache. Together they fill the pool with read-only connections.
  const read = () => answer(200, suite.call('POST', '/trends', { metric: 'time' }, { token }));
  for (const trends of await Promise.all(range(6).map(read)))
    expect(JSON.stringify(trends)).toContain('uncached');
  await expectOneLine(1, runCli(['serve', '--port', '0', '--database-url', database.url]), 'read-only');

  await Promise.all(range(6).map(read));
  await alter('RESET default_transaction_read_only');
  await eventually(() => answer(200, http('GET', '/healthz')));
  await Promise.all(range(6).map((i) => suite.submit(report('1', undefined, { machine: `after${i}` }))));
  await regress(suite);
  await suite.examined();
  expect(await regressionsOf(suite)).toEqual(['detected t']);
});
