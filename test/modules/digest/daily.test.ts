import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { expect, test } from '@jest/globals';
import pg from 'pg';
import { comesBetween, readDailyTime } from '../../../src/modules/digest/daily-time.js';
import { eventually } from '../../db/support.js';
import { makeDatabase, serveOn } from '../../support/database.js';
import { makeSuite, report } from '../../support/suite.js';

test('a time of day comes once a day, even when the clocks skip or repeat it', () => {
  const times = (text: string, day: string) => {
    const minute = (i: number) => new Date(Date.parse(day) + i * 600_000);
    const steps = [...Array(144).keys()].filter((i) =>
      comesBetween(readDailyTime(text)!, minute(i), minute(i + 1)),
    );
    return steps.map((i) =>
      minute(i + 1)
        .toISOString()
        .slice(11, 16),
    );
  };
  expect(times('08:00', '2026-03-29')).toEqual(['08:00']);
  expect(times('8:00 Asia/Kolkata', '2026-03-29')).toEqual(['02:30']);
  expect(times('02:30 Europe/Berlin', '2026-03-29')).toEqual(['01:00']);
  expect(times('02:00 Europe/Berlin', '2026-10-24T12:00Z')).toEqual(['00:00']);
  expect(['8', '24:00', '08:60', '08:00 Nowhere'].map(readDailyTime)).toEqual(Array(4).fill(undefined));
});

test('two processes post a missed digest once, and wait for as long as the receiver asks', async () => {
  const posts: any[] = [];
  const receiver = createServer(async (request, response) => {
    const count = posts.push(await json(request));
    response.writeHead(count === 1 ? 429 : 204, { 'retry-after': '600' }).end();
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const database = await makeDatabase();
  const client = new pg.Client(database.url);
  await client.connect();
  const sql = async (statement: string) => (await client.query(statement)).rows;
  const servers = [await serveOn(database, ['--role', 'api'])];
  try {
    const suite = await makeSuite({}, servers[0]!.client);
    const run = { start_time: new Date(Date.now() - 2 * 86_400_000).toISOString() };
    await suite.submit(report('1', [{ name: '@everyone', status: 1 }], { run }), '?detect=false');
    await sql(`INSERT INTO digest_clock VALUES (1, now() - interval '3 days')`);

    const env = {
      LNTQ_WEBHOOK_URL: `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/`,
      LNTQ_WEBHOOK_FORMAT: 'discord',
      LNTQ_PUBLIC_URL: 'https://perf.example/lntq/',
      LNTQ_DIGEST_AT: new Date(Date.now() - 3_600_000).toISOString().slice(11, 16),
    };
    // The lock makes both look at the clock before either can turn it.
    await sql('BEGIN; SELECT FROM digest_clock FOR UPDATE');
    servers.push(...(await Promise.all([1, 2].map(() => serveOn(database, ['--role', 'worker'], env)))));
    await sql('COMMIT');

    const waiting = `SELECT FROM lntq_jobs.jobs WHERE last_error LIKE '%429%' AND run_at > now() + interval '9 minutes'`;
    await eventually(async () => expect(await sql(waiting)).toHaveLength(1));
    await sql(`UPDATE lntq_jobs._private_jobs SET run_at = now(); NOTIFY "jobs:insert", '{"count":1}'`);
    await eventually(async () => expect(await sql('SELECT FROM lntq_jobs.jobs')).toEqual([]));

    expect(posts).toEqual([posts[0], posts[0]]);
    expect(posts[0].content.split('\n')).toEqual([
      expect.stringContaining(`Digest of \`${suite.name}\` since`),
      'Runs: 1',
      'Runs that were stored without change detection: 1',
      'New regressions: none found',
      'Newly failing tests: 1',
      '• `@\u200beveryone` on `m1`',
      expect.stringContaining(`[Open the digest](https://perf.example/lntq/?suite=${suite.name}&since=`),
    ]);
  } finally {
    await Promise.all([client.end(), ...servers.map(({ stop }) => stop())]);
    await database.close();
    receiver.close();
  }
});
