import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { Logger, run } from 'graphile-worker';
import pg from 'pg';
import { createConnector } from '../../../src/db/connection/connector.js';
import { expectOneLine } from '../../cli/support.js';
import { regress, runsOf, subscribe } from '../../modules/events/support.js';
import { answer } from '../../support/client.js';
import { serveOn } from '../../support/database.js';
import { regressionsOf } from '../../support/history.js';
import { hold } from '../../support/hold.js';
import { runCli } from '../../support/server.js';
import { makeSuite, report, suiteNamed } from '../../support/suite.js';
import { eventually, expectSetupError } from '../support.js';
import { type Cluster, startCluster } from './cluster.js';

// One database holds another program's queue and two lntqs. The guest's role may create no schema.
const ODD = `O'dd "name", é.?`;

type Server = Awaited<ReturnType<typeof serveOn>>;

let cluster: Cluster;
let other: Awaited<ReturnType<typeof run>>;
let foreignJobs: unknown[];
let owner: Server;
let guest: Server;
const ranByOther: unknown[] = [];

const ownerUrl = () => cluster.urlOf('owner', 'postgres');
const urlWithPath = (role: string, path: string) =>
  cluster.urlOf(
    role,
    'postgres',
    `options=${encodeURIComponent(`-csearch_path=${path.replaceAll(' ', '\\ ')}`)}`,
  );
const guestUrl = (schema = ODD) => urlWithPath('guest', pg.escapeIdentifier(schema));
const readForeignJobs = () => cluster.sql('SELECT xmin, * FROM graphile_worker._private_jobs ORDER BY id');

beforeAll(async () => {
  cluster = await startCluster();
  await cluster.sql(`
    CREATE ROLE owner LOGIN; GRANT CREATE ON DATABASE postgres TO owner; CREATE SCHEMA first AUTHORIZATION owner;
    ALTER ROLE owner SET search_path = first, public;
    CREATE ROLE guest LOGIN; CREATE SCHEMA ${pg.escapeIdentifier(ODD)} AUTHORIZATION guest;
    CREATE SCHEMA "re$1stored" AUTHORIZATION guest`);
  other = await run({
    connectionString: cluster.socketUrl(),
    taskList: { ping: (payload) => void ranByOther.push(payload) },
    logger: new Logger(() => () => undefined),
    noHandleSignals: true,
    parsedCronItems: [],
  });
  await cluster.sql(`
    SELECT graphile_worker.add_job(name, '{"machineId":1,"regressionId":1}')
    FROM unnest('{examine,purge,webhook,mail,running}'::text[]) name;
    UPDATE graphile_worker._private_jobs SET locked_by = 'theirs', locked_at = now() WHERE id = 5`);
  foreignJobs = await readForeignJobs();
  // One after the other, so that the first is running while the second makes its queue.
  owner = await serveOn({ url: ownerUrl() });
  guest = await serveOn({ url: guestUrl() });
});

afterAll(async () => {
  const exits = await Promise.all([owner.stop(), guest.stop(), other.stop()]);
  await cluster.stop();
  for (const exit of exits.slice(0, 2)) {
    expect(exit).toMatchObject({ status: 0, stderr: expect.not.stringMatching(/"level":[456]0/) });
  }
});

test('each lntq stores and examines runs of its own, with nothing in public', async () => {
  for (const [{ client }, name] of [
    [owner, 'of_owner'],
    [guest, 'of_guest'],
  ] as const) {
    const suite = await makeSuite({ name: 'same' }, client);
    await regress(suite, [name]);
    await suite.examined();
    expect(await regressionsOf(suite)).toEqual([`detected ${name}`]);
    expect((await client.http('GET', '/metrics')).text).toContain('kind="queued_jobs"');
  }
  expect(await cluster.sql('SELECT DISTINCT schemaname FROM pg_stat_user_tables ORDER BY 1')).toEqual(
    [ODD, 'first', 'graphile_worker', 'lntq_jobs_first'].map((schemaname) => ({ schemaname })),
  );
});

test('neither hears the events of the other', async () => {
  const [here, there] = [suiteNamed('same', owner.client), suiteNamed('same', guest.client)];
  // The next run there has the id of this one.
  await here.submit(report('1', undefined, { machine: 'm2' }));
  const stream = await subscribe(runsOf(here), owner);
  await there.submit(report('1', undefined, { machine: 'm2' }));
  const uuid = await here.submit(report('2', undefined, { machine: 'm2' }));
  expect(await stream.next()).toEqual({ data: { runSubmitted: { uuid } } });
  stream.hangUp();
});

test("neither waits for the other's locks", async () => {
  const lock = await hold(cluster.socketUrl(), 'LOCK first.measurement');
  const held = suiteNamed('same', owner.client).submit(report('3', undefined, { machine: 'm2' }));
  await lock.reached();
  await answer(200, guest.client.rest('PUT', '/test-suites/same', await definitionOf(guest)));
  await lock.release();
  await held;
});

const definitionOf = async ({ client }: Server) => ({
  ...(await makeSuite({}, client)).definition,
  name: 'same',
});

test('a backup holds one schema without its queue, and restores into a third', async () => {
  const [file, url] = [cluster.file('guest.lntq'), guestUrl('re$1stored')];
  expect(await runCli(['backup', file, '--database-url', guestUrl()])).toMatchObject({ status: 0 });
  // As if the lntq in public were being migrated.
  const lock = await hold(cluster.socketUrl(), 'SELECT pg_advisory_xact_lock(72707369)');
  expect(await runCli(['restore', file, '--database-url', url]).finally(lock.release)).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining('warning'),
  });

  const refusal = await expectOneLine(
    1,
    runCli(['serve', '--port', '0', '--database-url', url]),
    'job queue',
  );
  await cluster.sql(`CREATE SCHEMA ${/lntq_jobs\w+/.exec(refusal)![0]} AUTHORIZATION guest`);
  const restored = await serveOn({ url });
  try {
    const suite = suiteNamed('same', restored.client);
    await suite.submit(report('20'));
    await suite.examined();
    expect(await regressionsOf(suite)).toEqual(['detected of_guest']);
  } finally {
    await restored.stop();
  }
});

test('the search path may come with the URL, and must name a schema that exists', async () => {
  const pathOf = (path: string) => urlWithPath('lntq', path);
  expect((await createConnector(pathOf('missing,first'))).installation.schema).toBe('first');
  await expectSetupError(createConnector(pathOf('missing')), /no schema.*missing/);
  await expectSetupError(createConnector(guestUrl('first')), /no schema.*first/);
});

test('an lntq later in the path is used only by a role that may read it', async () => {
  await cluster.sql('CREATE SCHEMA empty AUTHORIZATION guest; GRANT USAGE ON SCHEMA first TO guest');
  const schemaOf = async (role: string) =>
    (await createConnector(urlWithPath(role, 'empty,first'))).installation.schema;
  expect([await schemaOf('lntq'), await schemaOf('guest')]).toEqual(['first', 'empty']);
});

test("the other program's jobs are untouched, and its runner goes on", async () => {
  expect(await readForeignJobs()).toEqual(foreignJobs);
  await cluster.sql(`SELECT graphile_worker.add_job('ping', '"hello"')`);
  await eventually(() => expect(ranByOther).toEqual(['hello']));
});
