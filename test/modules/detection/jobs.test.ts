import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import pg from 'pg';
import { makeDatabase, serveOn } from '../../support/database.js';
import { makeSuite, range, report } from '../../support/suite.js';
import { raised, regressionsOf } from '../../support/history.js';

async function until<T>(look: () => Promise<T>) {
  for (;;) {
    const found = await look();
    if (found) return found;
    await sleep(20);
  }
}

test('a job that fails shows, blocks no other machine, and is retried', async () => {
  const database = await makeDatabase();
  const server = await serveOn(database);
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
  } finally {
    await sql.end();
    await server.stop();
    await database.close();
  }
});
