import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { query } from '../db/support.js';
import { answer, refusal } from '../support/client.js';
import { makeDatabase, serveOn, type TestDatabase } from '../support/database.js';
import { failure } from '../support/graphql.js';
import { hold } from '../support/hold.js';
import { makeSuite, report } from '../support/suite.js';

let database: TestDatabase;
let server: Awaited<ReturnType<typeof serveOn>>;

beforeAll(async () => {
  database = await makeDatabase();
  server = await serveOn(database);
});

afterAll(async () => {
  await server.stop();
  await database.close();
});

test('the server answers 503 while the database is away, and recovers', async () => {
  const { http, rest, graphqlResult } = server.client;
  const health = () => http('GET', '/healthz', { token: null });
  await answer(200, health());

  await database.goAway();
  for (const response of [
    await health(),
    await rest('GET', '/nts/runs'),
    await rest('GET', '/nts/runs', undefined, { token: 'unchecked' }),
    await rest('POST', '/nts/machines', { name: 'm1' }),
  ]) {
    expect(await refusal(503, response)).toMatchObject({ code: 'unavailable' });
    expect(response.headers.get('retry-after')).toMatch(/^\d+$/);
  }
  await failure('UNAVAILABLE', graphqlResult('{ suite(name: "nts") { name } }'));

  await database.comeBack();
  await answer(200, health());
  await answer(201, rest('POST', '/nts/machines', { name: 'm1' }));
});

test('a submission that loses the database halfway gets 503, and stores nothing', async () => {
  const suite = await makeSuite({}, server.client);
  const lock = await hold(database.url, 'LOCK measurement');

  const submitted = suite.call('POST', '/runs', report('1'));
  await lock.reached();
  await database.goAway();
  await refusal(503, submitted);

  await database.comeBack();
  expect(await suite.all('/orders')).toEqual([]);
  await suite.submit(report('1'));
});

test('a full disk is named as the cause, and the submission stores nothing', async () => {
  const suite = await makeSuite({}, server.client);
  // PostgreSQL's own error for it, as a test may not be allowed to mount a small disk.
  await query(
    database.url,
    `CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
    CREATE TRIGGER no_room BEFORE INSERT ON measurement EXECUTE FUNCTION no_room()`,
  );
  await refusal(503, suite.call('POST', '/runs', report('1')), 'disk is full');

  await query(database.url, 'DROP FUNCTION no_room CASCADE');
  expect(await suite.all('/orders')).toEqual([]);
  await suite.submit(report('1'));
});

test('the server stops cleanly while the database is away', async () => {
  await database.goAway();
  expect(await server.stop()).toMatchObject({ status: 0 });
});
