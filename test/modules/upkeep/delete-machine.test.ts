import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { scratchFolder } from '../../cli/support.js';
import { eventually, query } from '../../db/support.js';
import { answer, refusal } from '../../support/client.js';
import { makeDatabase, serveOn, type TestDatabase } from '../../support/database.js';
import { hold } from '../../support/hold.js';
import { SAMPLE_PROFILE, version1Profile } from '../../support/profiles.js';
import { runCli } from '../../support/server.js';
import { makeSuite, range, report, suiteNamed } from '../../support/suite.js';

const TESTS = [{ name: 't', size: 1, profile: version1Profile(SAMPLE_PROFILE).toString('base64') }];

const TRASHED = range(12).map(() => ({ machine: 'm1', removed_by: 'LNTQ_ADMIN_TOKEN', reason: 'deleted' }));

const archive = join(scratchFolder(), 'halfway.lntq');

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

/** Starts to delete a machine of 12 runs, and holds that up at the oldest. */
async function deleteHalfway() {
  const suite = await makeSuite({}, server.client);
  const oldest = await suite.submit(report(0, TESTS));
  for (const rev of range(11)) await suite.submit(report(rev + 1, TESTS));
  await suite.examined();
  const lock = await hold(database.url, `SELECT FROM run WHERE uuid = '${oldest}' FOR KEY SHARE`);
  const deleted = suite.call('DELETE', '/machines/m1');
  await lock.reached();
  return { suite, deleted, release: lock.release };
}

test('deleting a machine holds up neither submissions nor a change to the suite', async () => {
  const { suite, deleted, release } = await deleteHalfway();
  await answer(200, server.client.rest('PUT', `/test-suites/${suite.name}`, suite.definition));
  const kept = [
    await suite.submit(report(0, TESTS)),
    await suite.submit(report(0, TESTS, { machine: 'm2' })),
    // It moves an order that the machine had a run at.
    await suite.submit(report(11, TESTS, { run: { order_position: 50 } })),
  ];
  await release();
  await answer(204, deleted);
  expect((await suite.get('/machines')).items).toMatchObject([{ name: 'm1' }, { name: 'm2' }]);
  expect((await suite.all('/runs')).map(({ uuid }) => uuid).sort()).toEqual(kept.sort());
});

test('a job finishes a deletion that was cut short', async () => {
  const { suite, deleted, release } = await deleteHalfway();
  await query(
    database.url,
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'",
  );
  await refusal(503, deleted);
  await release();
  expect((await suite.get('/machines')).items).toMatchObject([{ name: expect.stringMatching(/^deleting-/) }]);

  await query(database.url, 'UPDATE lntq_jobs._private_jobs SET run_at = now()');
  await eventually(async () => expect((await suite.get('/machines')).items).toEqual([]));
  expect(await suite.all('/runs')).toEqual([]);
  expect(await suite.all('/trash')).toMatchObject(TRASHED);
});

test('a backup from the middle of a deletion has it finished, and keeps a machine that is only named so', async () => {
  const { suite, deleted, release } = await deleteHalfway();
  const name = `deleting-${randomUUID()}`;
  const kept = await suite.submit(report(0, TESTS, { machine: name }));
  await runCli(['backup', archive, '--database-url', database.url]).finally(release);
  await answer(204, deleted);

  const target = await makeDatabase();
  await runCli(['restore', archive, '--database-url', target.url]);
  const restored = await serveOn(target);
  try {
    const { get, all, call } = suiteNamed(suite.name, restored.client);
    await eventually(async () => expect((await get('/machines')).items).toMatchObject([{ name }]));
    expect(await all('/runs')).toMatchObject([{ uuid: kept }]);
    const trash = await all('/trash');
    expect(trash).toMatchObject(TRASHED);
    await answer(200, call('POST', `/trash/${trash.at(-1).uuid}/restore`));
    await get(`/runs/${trash.at(-1).uuid}/tests/t/profile`);
  } finally {
    await restored.stop().finally(target.close);
  }
});

test('an expired run is out of reach at once, and a server that keeps none deletes all', async () => {
  const suite = await makeSuite({}, server.client);
  const uuids: string[] = [];
  for (let i = 0; i < 3; i++) uuids.push(await suite.submit(report(0, TESTS), '?on_existing_run=replace'));
  for (const [i, age] of ['30 days 1 minute', '29 days 23 hours'].entries())
    await query(
      database.url,
      `UPDATE trashed_run SET removed_at = now() - interval '${age}' WHERE uuid = '${uuids[i]}'`,
    );
  expect(await suite.all('/trash')).toMatchObject([{ uuid: uuids[1] }]);
  await refusal(404, suite.call('POST', `/trash/${uuids[0]}/restore`));

  // This one would take the job, and keeps runs for longer.
  await server.stop();
  server = await serveOn(database, ['--trash-days', '0']);
  const rows = () => query(database.url, 'SELECT FROM trashed_run UNION ALL SELECT FROM trashed_measurement');
  await eventually(async () => expect(await rows()).toEqual([]));
  const { submit, get } = suiteNamed(suite.name, server.client);
  await submit(report(0, [{ name: 't', size: 2 }]), '?on_existing_run=update');
  expect([(await get('/runs')).items.length, await rows()]).toEqual([1, []]);
});
