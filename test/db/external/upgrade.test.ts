import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { scratchFolder } from '../../cli/support.js';
import { makeDatabase, serveOn, type TestDatabase } from '../../support/database.js';
import { databaseOf } from '../../support/releases.js';
import { runCli } from '../../support/server.js';
import { eventually, query } from '../support.js';

const archive = join(scratchFolder(), 'release.lntq');
const posts: any[] = [];
const receiver = createServer(async (request, response) => {
  posts.push(await json(request));
  response.end();
});

let database: TestDatabase;
let regression: { id: number; uuid: string };
const ids: Record<string, number> = {};

const sql = (statement: string) => query(database.url, statement);
const queue = (name: string, payload: object, key = `'${name}${JSON.stringify(payload)}'`) =>
  sql(`SELECT graphile_worker.add_job('${name}', '${JSON.stringify(payload)}', job_key => ${key})`);

/** A machine with a deletion's kind of name, and a cached run at each of twelve orders but the last `lost`. */
async function addMachine(role: string, lost: number) {
  const [{ id }] = await sql(`
    INSERT INTO machine (suite_id, name, info) SELECT id, 'deleting-${randomUUID()}', '{}' FROM suite
    WHERE name = 'app' RETURNING id`);
  await sql(`
    INSERT INTO run (uuid, suite_id, machine_id, order_id, order_key, start_time, end_time, parameters, metric_ids)
    SELECT gen_random_uuid(), suite_id, ${id}, id, sort_key, now(), now(), '{}', '{}' FROM "order"
    WHERE suite_id = (SELECT id FROM suite WHERE name = 'app') ORDER BY sort_key LIMIT 12;
    INSERT INTO summary SELECT ${id}, (SELECT min(id) FROM metric), order_id, id || '  ', '' FROM run
    WHERE machine_id = ${id};
    DELETE FROM run WHERE id IN (SELECT id FROM run WHERE machine_id = ${id} ORDER BY order_key DESC LIMIT ${lost})`);
  return (ids[role] = id);
}

async function rolesLeft(url: string) {
  await eventually(async () => expect(await query(url, 'SELECT FROM pending_deletion')).toEqual([]));
  const left = (await query(url, 'SELECT id FROM machine')).map(({ id }) => id);
  return Object.keys(ids).filter((role) => left.includes(ids[role]));
}

beforeAll(async () => {
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  database = await databaseOf('46c122a');
  await queue('purge', { machineId: await addMachine('just begun', 0) });
  await queue('purge', { machineId: await addMachine('halfway', 5) });
  await sql(
    `INSERT INTO coverage SELECT min(id), ${await addMachine('with a stale test', 0)}, '{}' FROM test`,
  );
  await addMachine('named so', 0);
  await addMachine('named so, less a run', 1);
  await queue('purge', { machineId: ids['named so'] }, 'NULL');

  const detected = await sql(`SELECT id, uuid FROM regression WHERE is_detected AND state = 'detected'
    AND EXISTS (SELECT FROM indicator WHERE regression_id = regression.id)`);
  regression = detected[0];
  await queue('webhook', { regressionId: regression.id });
  await queue('webhook', { regressionId: regression.id, to: 'another program' }, `'theirs'`);
});

afterAll(async () => {
  await database.close();
  receiver.close();
});

test("the release's backup has the deletions finished that left a trace, and no other machine deleted", async () => {
  // Before any upgrade, today's command writes the archive that the release would.
  expect((await runCli(['backup', archive, '--database-url', database.url])).stderr).toContain(
    'queued here (1)',
  );
  const target = await makeDatabase();
  expect(await runCli(['restore', archive, '--database-url', target.url])).toMatchObject({ status: 0 });
  const server = await serveOn(target);
  try {
    expect(await rolesLeft(target.url)).toEqual(['just begun', 'named so', 'named so, less a run']);
  } finally {
    await server.stop().finally(target.close);
  }
});

test("an upgrade takes on the release's own jobs once, and leaves the old queue as it is", async () => {
  const oldQueue = () => sql('SELECT xmin, * FROM graphile_worker._private_jobs ORDER BY id');
  const before = await oldQueue();
  const env = { LNTQ_WEBHOOK_URL: `http://127.0.0.1:${(receiver.address() as AddressInfo).port}` };
  for (let start = 0; start < 2; start++) {
    const server = await serveOn(database, [], env);
    try {
      expect(await rolesLeft(database.url)).toEqual(['named so', 'named so, less a run']);
      await eventually(async () =>
        expect(await sql('SELECT FROM lntq_jobs.jobs UNION ALL SELECT FROM pending_analysis')).toEqual([]),
      );
    } finally {
      await server.stop();
    }
  }
  expect(posts.filter((post) => post.regression.uuid === regression.uuid)).toHaveLength(1);
  expect(await oldQueue()).toEqual(before);
});
