import { afterAll, beforeAll, expect, test } from '@jest/globals';
import pg from 'pg';
import { runsOf } from '../modules/events/support.js';
import { describeInBrowser } from '../support/browser.js';
import { answer } from '../support/client.js';
import { makeDatabase, serveOn, type TestDatabase } from '../support/database.js';
import { makeSuite, report, type TestSuite } from '../support/suite.js';
import { visit } from '../web/support.js';
import { NAMES, start } from './graphql-clients.js';

let database: TestDatabase;
let server: Awaited<ReturnType<typeof serveOn>>;
let suite: TestSuite;
let rev = 0;

beforeAll(async () => {
  database = await makeDatabase();
  server = await serveOn(database, ['--role', 'api']);
  suite = await makeSuite({}, server.client);
});

afterAll(async () => {
  await server.stop();
  await database.close();
});

async function restart() {
  const { url, client } = server;
  expect(await server.stop()).toMatchObject({ status: 0 });
  const flags = ['--role', 'api', '--port', new URL(url).port];
  server = { ...(await serveOn(database, flags, { LNTQ_ADMIN_TOKEN: client.adminToken })), client };
}

type Stream = ReturnType<typeof start>;

const subscribeAll = () =>
  NAMES.map((name) => start(name, { url: server.url, token: server.client.adminToken }, runsOf(suite))) as [
    apollo: Stream,
    urql: Stream,
    sse: Stream,
  ];

const allLive = (...streams: Stream[]) => Promise.all(streams.map((stream) => stream.live()));

async function expectNextRun(...streams: Stream[]) {
  const uuid = await suite.submit(report(++rev));
  for (const stream of streams) expect(await stream.next()).toMatchObject({ runSubmitted: { uuid } });
}

test('after a restart, Apollo and graphql-sse get the next event, and urql a network error', async () => {
  const [apollo, urql, sse] = subscribeAll();
  await allLive(apollo, urql, sse);
  await expectNextRun(apollo, urql, sse);

  await restart();
  expect(await urql.next()).toBe('network error');
  await allLive(apollo, sse);
  await expectNextRun(apollo, sse);
  for (const stream of [apollo, sse]) stream.stop();
});

test('likewise after falling too far behind', async () => {
  const [apollo, urql, sse] = subscribeAll();
  await allLive(apollo, urql, sse);
  const client = new pg.Client(database.url);
  await client.connect();
  // Of runs that do not exist, so that nothing is sent for them.
  await client.query(`SELECT pg_notify('lntq_events',
      json_build_object('topic', 'runSubmitted', 'suiteId', id, 'id', -n)::text)
    FROM suite, generate_series(1, 15000) n WHERE name = '${suite.name}'`);
  await client.end();

  expect([await urql.next(), await urql.next()]).toEqual(['UNAVAILABLE', 'network error']);
  expect(await sse.next()).toBe('UNAVAILABLE');
  await allLive(apollo, sse);
  await expectNextRun(apollo, sse);
  for (const stream of [apollo, sse]) stream.stop();
});

test('Apollo and graphql-sse keep trying to subscribe while the database is away', async () => {
  await database.goAway();
  const [apollo, urql, sse] = subscribeAll();
  for (const stream of [apollo, urql, sse]) expect((await stream.response()).status).toBe(503);
  expect(await urql.next()).toBe('UNAVAILABLE');
  await database.comeBack();

  await allLive(apollo, sse);
  await expectNextRun(apollo, sse);
  for (const stream of [apollo, urql, sse]) stream.stop();
});

describeInBrowser('in a browser', () => {
  test('a page is live again after a restart', async () => {
    await suite.submit(report('page'));
    const page = await visit('/', server);
    const live = () => page.waitForResponse((each) => each.headers()['content-type'] === 'text/event-stream');
    await Promise.all([live(), page.goto(`${server.url}/triage?suite=${suite.name}`)]);
    await Promise.all([live(), restart()]);

    const values = { old_value: 1, new_value: 2, start_order: 'page', end_order: 'page' };
    const change = { machine: 'm1', test: 't', metric: 'time', ...values };
    const { uuid } = await answer(201, suite.call('POST', '/field-changes', change));
    const regression = { title: 'After the restart', field_change_uuids: [uuid], state: 'detected' };
    await answer(201, suite.call('POST', '/regressions', regression));
    await page.getByText(regression.title).waitFor();
  });
});
