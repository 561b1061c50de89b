import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import pg from 'pg';
import { makeDatabase, serveOn } from '../../support/database.js';
import { makeSuite, range, report } from '../../support/suite.js';
import { raised, regressionsOf } from './support.js';

async function until<T>(look: () => Promise<T>) {
  for (;;) {
    const found = await look();
    if (found) return found;
    await sleep(20);
  }
}

test('a job that fails shows, blocks no other machine, is retried, and survives a kill', async () => {
  const database = await makeDatabase();
  let server = await serveOn(database);
  const sql = new pg.Client(database.url);
  try {
    await sql.connect();
    const suite = await makeSuite({}, server.client);
    const submitFor = async (machine) => {
      for (const i of range(11)) await suite.submit(report(i, [raised(machine, i, 10)], { machine }));
    };
    // The first machine's summaries cannot be written.
    await sql.query('ALTER TABLE summary ADD CONSTRAINT sabotage CHECK (machine_id <> 1)');
    await submitFor('stuck');
    await submitFor('fine');
    expect(await until(async () => (await suite.get('/analysis')).last_error)).toMatch(
      /machine 'stuck' failed: .*sabotage/,
    );
    expect(await until(async () => (await regressionsOf(suite))[0])).toBe('detected fine');

    await sql.query('ALTER TABLE summary DROP CONSTRAINT sabotage');
    await suite.examined();
    expect(await suite.get('/analysis')).toEqual({ pending: 0, last_error: null });
    expect(await regressionsOf(suite)).toEqual(['detected fine,stuck']);

    // Holds the next job in mid-flight, where the kill finds it.
    await sql.query('BEGIN; LOCK summary');
    await submitFor('killed');
    await until(
      async () =>
        (await sql.query("SELECT FROM pg_locks WHERE relation = 'summary'::regclass AND NOT granted"))
          .rowCount,
    );
    await server.stop('SIGKILL');
    await sql.query('COMMIT');
    server = await serveOn(database);
    const get = async (path) => (await server.client.rest('GET', `/${suite.name}${path}`)).json;
    await until(async () => (await get('/analysis')).pending === 0);
    expect((await get('/regressions')).items).toMatchObject([
      { title: expect.stringContaining('and 2 more') },
    ]);
  } finally {
    await sql.end();
    await server.stop();
    await database.close();
  }
});
