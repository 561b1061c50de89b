import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { connectionUrl, layoutOf } from '../../src/db/embedded/layout.js';
import { eventually, query, tempFolder } from '../db/support.js';
import { regress } from '../modules/events/support.js';
import { answer, clientOf, refusal } from '../support/client.js';
import { hold } from '../support/hold.js';
import { startServer } from '../support/server.js';
import { makeSuite, range, report, unique } from '../support/suite.js';

const dataDir = tempFolder();
const layout = layoutOf(dataDir);
const url = connectionUrl(layout.home);
const token = unique('token');
const start = () => startServer(['--data-dir', dataDir], { LNTQ_ADMIN_TOKEN: token });

let server: Awaited<ReturnType<typeof start>>;
const client = () => clientOf(server.url, token);

beforeAll(async () => {
  server = await start();
});

afterAll(async () => {
  await server.stop();
  rmSync(dataDir, { recursive: true });
});

const DOOMED = report('99', [{ name: 'new', size: 1 }], { machine: 'new' });

/** Leaves 11 runs acknowledged but not examined, and one more written but not committed. */
async function stopHalfway() {
  const suite = await makeSuite({}, client());
  const examination = await hold(url, 'LOCK summary');
  await regress(suite, ['a', 'b']);
  await examination.reached();
  const submission = await hold(url, 'LOCK pending_analysis IN SHARE MODE');
  const response = suite.call('POST', '/runs', DOOMED);
  response.catch(() => undefined);
  await submission.reached();
  const writers =
    "SELECT FROM pg_locks WHERE relation = 'measurement'::regclass AND mode = 'RowExclusiveLock'";
  expect(await query(url, writers)).toHaveLength(1);
  return {
    name: suite.name,
    response,
    release: () => Promise.all([examination.release(), submission.release()]),
  };
}

async function expectRecovery(name: string) {
  const get = (path: string) => answer(200, client().rest('GET', `/${name}${path}`));
  const items = async (path: string) => (await get(path)).items;
  await eventually(async () => expect(await get('/analysis')).toEqual({ pending: 0, last_error: null }));

  const runs = await items('/runs?sort=start_time');
  expect(await Promise.all(runs.map(({ uuid }) => items(`/runs/${uuid}/samples`)))).toMatchObject(
    range(11).map((rev) => (rev < 10 ? [100, 100] : [150, 151]).map((size) => ({ metrics: { size } }))),
  );
  expect(await items('/orders')).toHaveLength(11);
  expect(await items('/machines')).toMatchObject([{ name: 'm1' }]);
  expect(
    await query(url, `SELECT FROM test JOIN suite ON suite.id = suite_id WHERE suite.name = '${name}'`),
  ).toHaveLength(2);
  expect(await items('/regressions')).toHaveLength(1);

  await answer(201, client().rest('POST', `/${name}/runs`, DOOMED));
  await eventually(async () => expect(await query(url, 'SELECT * FROM lntq_jobs.jobs')).toEqual([]));
}

test('kill -9 of the server in mid-submission loses nothing that was acknowledged', async () => {
  const { name, response, release } = await stopHalfway();
  await server.stop('SIGKILL');
  await expect(response).rejects.toThrow('fetch failed');
  await release();
  server = await start();
  await expectRecovery(name);
});

test('kill -9 of PostgreSQL in mid-submission gives 503, and the same server recovers', async () => {
  const { name, response, release } = await stopHalfway();
  const postmaster = parseInt(readFileSync(join(layout.cluster, 'postmaster.pid'), 'utf8'));
  const backends = await query(
    url,
    "SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid() ORDER BY wait_event_type = 'Lock' DESC NULLS LAST",
  );
  for (const pid of [postmaster, ...backends.map((row) => row.pid)]) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch (error) {
      // It has noticed the postmaster's death already.
      expect(error).toMatchObject({ code: 'ESRCH' });
    }
  }
  await refusal(503, response);
  expect((await response).headers.get('retry-after')).toMatch(/^\d+$/);
  await release();
  await expectRecovery(name);
  expect(readFileSync(layout.log, 'utf8')).toContain('automatic recovery in progress');
});
