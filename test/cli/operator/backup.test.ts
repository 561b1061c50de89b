// One history is moved from database to database, so these tests run in sequence.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import pg from 'pg';
import { listSequences, listTables } from '../../../src/db/backup/catalogue.js';
import { dump } from '../../../src/db/backup/dump.js';
import { replaceFile } from '../../../src/db/backup/files.js';
import { migrate, readMigrations } from '../../../src/db/migrate.js';
import { readArchive } from '../../../src/formats/archive.js';
import { raised, spansOf, submitHistory } from '../../support/history.js';
import { answer, clientOf } from '../../support/client.js';
import { makeDatabase, serveOn } from '../../support/database.js';
import { SAMPLE_PROFILE, version1Profile } from '../../support/profiles.js';
import { runCli, spawnCli, startServer } from '../../support/server.js';
import { makeSuite, makeToken, range, report, unique } from '../../support/suite.js';
import { expectOneLine, scratchFolder } from '../support.js';

const stops: (() => Promise<unknown>)[] = [];
afterAll(async () => {
  for (const stop of stops.reverse()) await stop();
});
const folder = scratchFolder();
const archive = join(folder, 'first.lntq');
const ODD = 'a\tb\nc\\N \\. \'"é😀';
const KEYED = report('keyed', [
  { name: ODD, time: [0.1 + 0.2, 5e-324], profile: version1Profile(SAMPLE_PROFILE).toString('base64') },
]);

let source, server, suite, token: string, keyedRun: string;
// The suite's shortcuts follow this client from server to server.
const client = {} as ReturnType<typeof clientOf>;

async function database() {
  const made = await makeDatabase();
  const pool = new pg.Pool({ connectionString: made.url });
  stops.push(made.close, () => pool.end());
  const rows = async (text: string) => (await pool.query(text)).rows;
  return {
    ...made,
    pool,
    rows,
    name: new URL(made.url).pathname.slice(1),
    flags: ['--database-url', made.url],
  };
}

const succeeds = async (...args: string[]) => {
  const exit = await runCli(args);
  expect(exit).toEqual({ status: 0, stdout: '', stderr: expect.stringMatching(/^(Wrote|Restored) /m) });
  return exit.stderr;
};
const submitKeyed = () => suite.call('POST', '/runs', KEYED, { headers: { 'idempotency-key': 'once' } });
const view = () =>
  Promise.all(
    [
      '/runs',
      '/orders',
      '/machines',
      '/regressions',
      '/field-changes',
      '/tests/t',
      `/runs/${keyedRun}/samples`,
    ].map(suite.get),
  );

beforeAll(async () => {
  source = await database();
  server = await serveOn(source);
  stops.push(server.stop);
  token = await makeToken('admin', server.client);
  suite = await makeSuite({}, Object.assign(client, server.client));
  await submitHistory(suite, 0, 15, (i) => [raised('t', i, 10)]);
  const [{ uuid }] = await suite.all('/regressions');
  await answer(200, suite.call('PATCH', `/regressions/${uuid}`, { title: 'Mine', state: 'active' }));
  keyedRun = (await answer(201, submitKeyed())).run_uuid;
  for (const name of ['alias', 't']) await answer(200, suite.call('PATCH', '/tests/t', { name }));
  await suite.examined();
}, 180_000);

test('everything survives a move to the embedded database and back, whatever the settings', async () => {
  const before = await view();
  for (const setting of ["DateStyle = 'SQL, DMY'", 'extra_float_digits = -5', "client_encoding = 'LATIN1'"])
    await source.rows(`ALTER DATABASE ${source.name} SET ${setting}`);
  await succeeds('backup', archive, ...source.flags);
  await source.rows(`ALTER DATABASE ${source.name} RESET ALL`);
  expect(statSync(archive).mode & 0o777).toBe(0o600);

  const embedded = ['--data-dir', join(folder, 'data')];
  expect(await succeeds('restore', archive, ...embedded)).toMatch(/^Loading: \d+%$/m);
  const second = join(folder, 'second.lntq');
  await succeeds('backup', second, ...embedded);

  const target = await database();
  const owner = new URL(target.url);
  // On an external server, the tests' own role is the ordinary user, and may make no other.
  if (!process.env.TEST_DATABASE_URL) {
    owner.username = unique('owner');
    await target.rows(
      `CREATE ROLE ${owner.username} LOGIN; ALTER DATABASE ${target.name} OWNER TO ${owner.username}`,
    );
  }
  // Where the owner is a role of its own, it may neither read nor alter this.
  await target.rows('CREATE TABLE theirs (id serial PRIMARY KEY); INSERT INTO theirs DEFAULT VALUES');
  await target.rows('ALTER TABLE theirs ADD parent int REFERENCES theirs');
  await succeeds('restore', second, '--database-url', owner.href);
  await succeeds('backup', second, '--database-url', owner.href);
  const bytes = readFileSync(second);
  const { manifest } = await readArchive(async (at, length) => bytes.subarray(at, at + length));
  expect(JSON.stringify(manifest)).not.toContain('theirs');
  expect(await target.rows('SELECT id FROM theirs')).toEqual([{ id: 1 }]);
  await target.rows('DROP TABLE theirs');

  for (const table of [
    'order',
    'measurement',
    'receipt',
    'profile',
    'profile_function',
    'secret',
    'indicator',
    'test_alias',
  ]) {
    const all = `SELECT t::text FROM "${table}" t ORDER BY 1`;
    expect(await target.rows(all)).toEqual(await source.rows(all));
    expect(await target.rows(all)).not.toEqual([]);
  }
  const rules = `SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace
    UNION SELECT tgname, tgenabled::text FROM pg_trigger WHERE tgname LIKE 'delete%' ORDER BY 1`;
  expect(await target.rows(rules)).toEqual(await source.rows(rules));

  const restored = await startServer(['--database-url', owner.href]);
  stops.push(restored.stop);
  Object.assign(client, clientOf(restored.url, token));
  expect(await view()).toEqual(before);
  expect((await submitKeyed()).json.run_uuid).toBe(keyedRun);
  await submitHistory(suite, 15, 30, (i) => [{ name: 't', size: i < 25 ? 120 : 150 }]);
  expect(await spansOf(suite)).toEqual(['t 24-25 regression', 't 9-10 regression']);
  Object.assign(client, server.client);
}, 180_000);

test('a backup taken among submissions holds only whole runs', async () => {
  const tests = range(20).map((i) => ({ name: `t${i}`, time: i }));
  const submit = () =>
    suite.submit(report('1', tests, { machine: 'busy' }), '?detect=false&on_existing_run=create');
  await submit();
  const file = join(folder, 'busy.lntq');
  const { child, exited } = spawnCli(['backup', file, ...source.flags]);
  while (child.exitCode === null) await submit();
  expect((await exited).status).toBe(0);

  const target = await database();
  await succeeds('restore', file, ...target.flags);
  expect(
    await target.rows(`
      SELECT DISTINCT (SELECT count(*)::int FROM measurement WHERE run_id = run.id) AS tests
      FROM run JOIN machine ON machine.id = machine_id WHERE name = 'busy'`),
  ).toEqual([{ tests: 20 }]);
});

test('a backup warns of the webhook posts that it leaves out', async () => {
  await source.rows(
    `SELECT lntq_jobs.add_job('webhook', run_at => now() + '1 day', job_key => 'webhook{"regressionId":0}')`,
  );
  const said = await succeeds('backup', join(folder, 'queued.lntq'), ...source.flags);
  await source.rows(`SELECT lntq_jobs.remove_job('webhook{"regressionId":0}')`);
  expect(said).toContain('leaves out the webhook posts still queued here (1)');
});

test("every table and sequence that the migrations make counts as lntq's", async () => {
  const [pool, known] = [source.pool as never, await readMigrations()];
  const own = [...(await listTables(pool, known)), ...(await listSequences(pool, known))];
  const all = await source.rows(`SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace
    AND relkind IN ('r', 'p', 'S') AND NOT relispartition AND relname <> '_prisma_migrations'`);
  expect(own.map(({ name }) => name).sort()).toEqual(all.map(({ relname }) => relname).sort());
});

test("a database that has lntq's tables, or another program's migrations, is refused", async () => {
  await expectOneLine(1, runCli(['restore', archive, ...source.flags]), 'already has tables', '--data-dir');
  const target = await database();
  await target.rows(`CREATE TABLE _prisma_migrations AS
    SELECT 'theirs' AS migration_name, '' AS checksum, now() AS finished_at, NULL AS rolled_back_at`);
  await expectOneLine(1, runCli(['restore', archive, ...target.flags]), 'belongs to another program');
});

test.each<[string, (bytes: Buffer) => Buffer | string]>([
  ['cut short', (bytes) => bytes.subarray(0, -1)],
  ['fails its checksum', (bytes) => bytes.fill(bytes[100]! ^ 1, 100, 101)],
  ['follow its end marker', (bytes) => Buffer.concat([bytes, Buffer.from('\n')])],
  ['is empty', () => ''],
  ['not an archive', () => '{"format_version": "2"}'],
  ['a newer lntq', () => 'lntq backup 2\n'],
])('a bad archive makes no data folder: %s', async (words, damage) => {
  const [file, dataDir] = [join(folder, 'bad.lntq'), join(folder, 'never')];
  writeFileSync(file, damage(readFileSync(archive)));
  await expectOneLine(1, runCli(['restore', file, '--data-dir', dataDir]), file, words);
  expect(existsSync(dataDir)).toBe(false);
});

/** An archive as an lntq with this folder of migrations would write it. */
async function archiveOf(migrations: string, statement: string, alsoArchived = '') {
  const { pool, rows } = await database();
  await migrate(pool, migrations);
  await rows(statement);
  const [file, connection] = [`${migrations}.lntq`, await pool.connect()];
  const known = (await readMigrations(migrations)).map((each) => ({ ...each, sql: each.sql + alsoArchived }));
  await replaceFile(file, await dump(connection as never, known));
  connection.release(true);
  return file;
}

test('an archive of the first migration restores, and is brought up to date', async () => {
  const older = join(folder, 'older');
  cpSync('prisma/migrations/0001_init', join(older, '0001_init'), { recursive: true });
  // Release 0.1.0 archived other programs' tables and sequences too.
  const theirs = `CREATE TABLE "a'; b" (c serial); INSERT INTO "a'; b" DEFAULT VALUES;`;
  const file = await archiveOf(older, `INSERT INTO secret VALUES ('old', 'x'); ${theirs}`, theirs);
  const target = await database();
  const addRow = `INSERT INTO "a'; b" DEFAULT VALUES`;
  await target.rows(theirs + addRow);
  expect(await succeeds('restore', file, ...target.flags)).toMatch(/; b. is not one of lntq's/);
  await target.rows(addRow);
  expect(await target.rows(`SELECT c FROM "a'; b" ORDER BY c`)).toEqual([{ c: 1 }, { c: 2 }, { c: 3 }]);
  expect(await target.rows('SELECT name FROM secret')).toEqual([{ name: 'old' }]);
  const history = 'SELECT migration_name, checksum FROM _prisma_migrations ORDER BY 1';
  expect(await target.rows(history)).toEqual(await source.rows(history));
});

test('a newer archive, or rows that the database refuses, leave it empty', async () => {
  const [newer, target] = [join(folder, 'newer'), await database()];
  cpSync('prisma/migrations', newer, { recursive: true });
  const misfit = await archiveOf(
    newer,
    `ALTER TABLE secret ALTER value DROP NOT NULL; INSERT INTO secret VALUES ('s')`,
  );
  const failed = await runCli(['restore', misfit, ...target.flags]);
  expect(failed).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/error: Cannot restore .*not-null.*\n$/),
  });

  mkdirSync(join(newer, '9999_later'));
  writeFileSync(join(newer, '9999_later', 'migration.sql'), 'CREATE TABLE later (id int)');
  const file = await archiveOf(newer, 'SELECT');
  await expectOneLine(1, runCli(['restore', file, ...target.flags]), '9999_later', 'newer lntq');
  await expectOneLine(1, runCli(['backup', file, ...target.flags]), 'holds nothing of lntq');
  expect(await target.rows(`SELECT FROM pg_tables WHERE schemaname = 'public'`)).toEqual([]);
});

test('a backup that fails or is interrupted leaves the earlier file, and nothing else', async () => {
  const [bytes, names] = [readFileSync(archive), readdirSync(folder)];
  await expectOneLine(1, runCli(['backup', archive, '--data-dir', join(folder, 'typo')]), 'no database');
  await expectOneLine(1, runCli(['backup', folder, ...source.flags]), 'is a folder');
  await expectOneLine(1, runCli(['backup', join(folder, 'no', 'file'), ...source.flags]), 'no such file');
  const other = join(folder, 'older', '0001_init', 'migration.sql');
  await expectOneLine(1, runCli(['backup', other, ...source.flags]), 'not an archive');
  await expectOneLine(2, runCli(['backup', archive, '--data-dir', folder, ...source.flags]), 'two databases');
  const flagWins = runCli(['backup', archive, '--data-dir', folder], { LNTQ_DATABASE_URL: source.url });
  await expectOneLine(1, flagWins, `no database in ${folder}`);
  async function* failing() {
    yield Buffer.from('half');
    await Promise.reject(new Error('lost'));
  }
  await expect(replaceFile(archive, failing())).rejects.toThrow('lost');

  const blocker = await source.pool.connect();
  await blocker.query('BEGIN; LOCK secret');
  const { child, exited } = spawnCli(['backup', archive, ...source.flags]);
  const waiting = `SELECT FROM pg_locks WHERE relation = 'secret'::regclass AND NOT granted`;
  while ((await source.rows(waiting)).length === 0) await sleep(10);
  child.kill('SIGINT');
  await expectOneLine(1, exited, 'interrupted').finally(() => blocker.release(true));
  expect([readFileSync(archive), readdirSync(folder)]).toEqual([bytes, names]);
});
