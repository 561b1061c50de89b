import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import pg from 'pg';
import { eventually } from '../../db/support.js';
import { answer, refusal } from '../../support/client.js';
import { makeDatabase, serveOn, type TestDatabase } from '../../support/database.js';
import { makeSuite, report } from '../../support/suite.js';
import { regress, runsOf, subscribe } from './support.js';

type Server = Awaited<ReturnType<typeof serveOn>>;

const SECRET = 'signing-key';

const posts: { path?: string; headers: IncomingHttpHeaders; body: string; response: ServerResponse }[] = [];
// It answers only when a test says so.
const receiver = createServer(async (request, response) => {
  posts.push({ path: request.url, headers: request.headers, body: await text(request), response });
});
const nextPost = () => eventually(() => expect(posts).not.toHaveLength(0)).then(() => posts.shift()!);

let database: TestDatabase;
let api: Server;
let worker: Server;

async function sql(statement: string) {
  const client = new pg.Client(database.url);
  await client.connect();
  return (await client.query(statement).finally(() => client.end())).rows;
}

const hurryJobs = () =>
  sql(`UPDATE lntq_jobs._private_jobs SET run_at = now(); `).then(() =>
    sql(`NOTIFY "jobs:insert", '{"count":1}'`),
  );
const queueEmpties = () =>
  eventually(async () => expect(await sql('SELECT FROM lntq_jobs.jobs')).toEqual([]));

beforeAll(async () => {
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  database = await makeDatabase();
  // Both at once, on an empty database.
  [api, worker] = await Promise.all([
    serveOn(database, ['--role', 'api']),
    serveOn(database, ['--role', 'worker'], {
      LNTQ_WEBHOOK_URL: `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/private-path`,
      LNTQ_WEBHOOK_SECRET: SECRET,
    }),
  ]);
});

afterAll(async () => {
  await Promise.all([api.stop(), worker.stop()]);
  await database.close();
  receiver.close().closeAllConnections();
});

test('a worker serves only /healthz', async () => {
  await answer(200, worker.client.http('GET', '/healthz'));
  await refusal(404, worker.client.http('POST', '/graphql'), 'only runs jobs');
});

test("a worker's regression reaches another process's subscriber, and the webhook until it is taken", async () => {
  const suite = await makeSuite({}, api.client);
  const stream = await subscribe(`subscription { regressionChanged(suite: "${suite.name}") { uuid } }`, api);
  const awkward = '`<!channel> @everyone [a](https://b)';
  await regress(suite, ['mild', awkward]);
  const { uuid } = (await stream.next()).data.regressionChanged;
  stream.hangUp();

  const first = await nextPost();
  first.response.writeHead(307, { location: '/elsewhere' }).end();
  await eventually(() => expect(worker.output.stderr).toContain('answered 307'));
  await hurryJobs();
  const { path, headers, body, response } = await nextPost();
  response.end();

  expect(path).toBe('/private-path');
  expect([first.headers['x-lntq-delivery'], headers['x-lntq-delivery']]).toEqual([uuid, uuid]);
  expect(headers['x-lntq-signature-256']).toBe(
    `sha256=${createHmac('sha256', SECRET).update(body).digest('hex')}`,
  );
  const message = JSON.parse(body);
  expect(message).toMatchObject({
    suite: suite.name,
    regression: { uuid, indicator_count: 2 },
    indicators: [{ test: awkward, old_value: 100, new_value: 151 }, { test: 'mild' }],
  });
  await answer(200, api.client.http('GET', message.regression.path));
  expect(message.text).toContain('`size` +50% in `mild` on `m1` at `10`');
  expect(message.text).not.toMatch(/<|@everyone|:\/\/|``/);
  await queueEmpties();
});

test('a regression that has gone is not posted again', async () => {
  const suite = await makeSuite({}, api.client);
  await regress(suite);
  const { body, response } = await nextPost();
  await answer(204, suite.call('DELETE', `/regressions/${JSON.parse(body).regression.uuid}`));
  response.destroy();
  await eventually(() => expect(worker.output.stderr).toContain('not delivered: ECONNRESET'));
  await hurryJobs();
  await queueEmpties();
  expect(posts).toEqual([]);
});

test('streams and jobs go on after the database has been away, even a job that ended meanwhile', async () => {
  const suite = await makeSuite({}, api.client);
  await regress(suite);
  const first = await nextPost();
  const stream = await subscribe(runsOf(suite), api);

  await database.goAway();
  const hungUp = once(first.response, 'close');
  first.response.end();
  await hungUp;
  await refusal(503, worker.client.http('GET', '/healthz'));
  await database.comeBack();

  const again = await nextPost();
  again.response.end();
  expect(again.headers['x-lntq-delivery']).toBe(first.headers['x-lntq-delivery']);
  await eventually(async () => {
    const listening =
      "SELECT FROM pg_stat_activity WHERE datname = current_database() AND query = 'LISTEN lntq_events'";
    expect(await sql(listening)).toHaveLength(1);
  });

  // Neither noise nor an event for a row that has gone is sent.
  await sql(`SELECT pg_notify('lntq_events', 'noise'), pg_notify('lntq_events',
    json_build_object('topic', 'runSubmitted', 'suiteId', id, 'id', 0)::text) FROM suite`);
  const uuid = await suite.submit(report('1', undefined, { machine: 'm2' }));
  expect(await stream.next()).toEqual({ data: { runSubmitted: { uuid } } });
  await suite.examined();
  stream.hangUp();
});

test('a receiver that never answers holds up neither examinations nor a stop, and nor does a stream', async () => {
  for (let count = 0; count < 4; count++) {
    const suite = await makeSuite({}, api.client);
    await regress(suite);
    await suite.examined();
  }
  // The open ones, since on a slow machine the first may have timed out by now.
  await eventually(() => expect(posts.filter(({ response }) => !response.destroyed)).toHaveLength(2));

  const stream = await subscribe(runsOf({ name: 'nts' }), api);
  const exits = Promise.all([api.stop(), worker.stop()]);
  await expect(stream.next()).rejects.toThrow('aborted');
  expect(await exits).toMatchObject([{ status: 0 }, { status: 0 }]);
  // The posts were cut short by the stop, which did not wait for their time limit.
  expect(await sql("SELECT FROM lntq_jobs.jobs WHERE last_error LIKE '%ABORT_ERR'")).not.toEqual([]);
  expect(worker.output.stderr).not.toContain('private-path');
  expect(await sql('SELECT FROM lntq_jobs.jobs WHERE locked_at IS NOT NULL')).toEqual([]);
});
