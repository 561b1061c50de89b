// These lean on what pg and graphile-worker do not promise, so an update of either must pass them.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { run } from 'graphile-worker';
import pg from 'pg';
import { readBinaryRows } from '../../src/db/binary-rows.js';
import { createConnector } from '../../src/db/connection/connector.js';
import { optionsOf } from '../../src/db/jobs/options.js';
import type { Meter } from '../../src/db/meter.js';
import { queryMetered } from '../../src/db/metered-query.js';
import { makeDatabase, type TestDatabase } from '../support/database.js';
import { eventually } from './support.js';

let database: TestDatabase;
let pool: pg.Pool;

beforeAll(async () => {
  database = await makeDatabase();
  pool = new pg.Pool({ connectionString: database.url }).on('error', () => undefined);
});

afterAll(() => pool.end().then(database.close));

function meterOf(limit: number) {
  const meter = {
    bytes: 0,
    cancellers: new Set<() => void>(),
    countRead(bytes: number) {
      if ((meter.bytes += bytes) > limit) throw new Error('Too much');
    },
  };
  return meter as typeof meter & Meter;
}

const isRunning = async (text: string) =>
  (await pool.query("SELECT FROM pg_stat_activity WHERE state = 'active' AND query = $1", [text]))
    .rowCount === 1;

test('each binary value fills memory of its own, however small, so that it can be freed alone', async () => {
  const sizes = [0, 0, 1, 16, 5000, 100_000];
  const rows = await readBinaryRows(
    pool,
    `SELECT size::text, repeat('x', size)::bytea FROM unnest(ARRAY[${sizes}]) size`,
  );

  expect(rows.map((row) => row.map(String))).toEqual(sizes.map((size) => [String(size), 'x'.repeat(size)]));
  const values = rows.flat();
  expect(values.map(({ buffer }) => buffer.byteLength)).toEqual(values.map(({ length }) => length));
  expect(new Set(values.map(({ buffer }) => buffer)).size).toBe(values.length);
});

test('a binary read may find nothing, and one that fails halfway gives no rows', async () => {
  expect(await readBinaryRows(pool, 'SELECT 1 WHERE false')).toEqual([]);
  await expect(readBinaryRows(pool, 'SELECT 1 / n FROM generate_series(-9, 9) n')).rejects.toThrow('by zero');
});

test('a metered statement counts its rows as they arrive, and fails at the limit', async () => {
  const config = { text: "SELECT repeat('x', 10000) FROM generate_series(1, 100)" };
  const [wide, narrow] = [meterOf(Infinity), meterOf(50_000)];

  expect((await queryMetered(pool, config, wide)).rows).toHaveLength(100);
  expect(wide.bytes / 1e6).toBeCloseTo(1, 1);
  await expect(queryMetered(pool, config, narrow)).rejects.toThrow('Too much');
});

test('a metered statement is cancelled in PostgreSQL', async () => {
  const text = 'SELECT pg_sleep(30) AS metered';
  const meter = meterOf(Infinity);
  const outcome = queryMetered(pool, { text }, meter).catch((error: unknown) => error);
  await eventually(async () => expect(await isRunning(text)).toBe(true));

  for (const cancel of meter.cancellers) cancel();
  expect(await outcome).toMatchObject({ code: '57014' });
});

test("the queue neither announces its migrations nor stops for another's", async () => {
  const listener = await pool.connect();
  const heard: unknown[] = [];
  await listener.on('notification', ({ payload }) => heard.push(payload)).query('LISTEN "worker:migrate"');
  const warnings: string[] = [];
  const options = optionsOf(await createConnector(database.url), 2, (message) => warnings.push(message));
  const ran = new Promise((resolve) => Object.assign(options, { taskList: { ping: resolve } }));
  // So seldom that only the notice of a job, which comes after the announcement, can wake it.
  const runner = await run({ ...options, pollInterval: 60_000 });
  try {
    await eventually(async () => {
      const { rowCount } = await pool.query(`SELECT FROM pg_stat_activity
        WHERE datname = current_database() AND state = 'idle' AND query LIKE 'LISTEN "jobs:insert"%'`);
      expect(rowCount).toBe(1);
    });
    const announcement = '{"breaking":true}';
    await listener.query("SELECT pg_notify('worker:migrate', $1)", [announcement]);
    await runner.addJob('ping');
    await ran;

    expect({ heard, warnings }).toEqual({ heard: [announcement], warnings: [] });
  } finally {
    listener.release(true);
    await runner.stop().finally(() => options.pgPool.end());
  }
});
