import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from '@jest/globals';
import { openSqlite } from '../../../src/modules/lnt/source/sqlite.js';
import { expectOneLine, scratchFolder } from '../../cli/support.js';
import { answer } from '../../support/client.js';
import { makeDatabase } from '../../support/database.js';
import { makeLnt } from '../../support/lnt.js';
import { SAMPLE_PROFILE, version1Profile } from '../../support/profiles.js';
import { spawnCli } from '../../support/server.js';
import { makeSuite, range, suiteNamed, unique } from '../../support/suite.js';
import { changeRow, makeInstallation, onSharedDatabase, runImport, runRow, timeOf } from './support.js';

const postgres = await makeDatabase();
afterAll(postgres.close);
const folder = scratchFolder();
const profiles = join(folder, 'profiles');
mkdirSync(profiles);
writeFileSync(join(profiles, 'größe.lntprof'), version1Profile(SAMPLE_PROFILE));

const valueOf = ({ llvm_project_revision }: any) => llvm_project_revision;

describe.each([
  ['SQLite', join(folder, 'lnt.db')],
  ['PostgreSQL', postgres.url],
])('an installation on %s', (_, source) => {
  let made: Awaited<ReturnType<typeof makeInstallation>>;
  afterAll(() => made.lnt.close());
  const runsOf = async (machine: string) =>
    (await made.suite.all(`/runs?machine=${encodeURIComponent(machine)}`)).sort((a, b) =>
      a.start_time.localeCompare(b.start_time),
    );
  const regressions = async () =>
    Object.fromEntries((await made.suite.all('/regressions')).map((each) => [each.title, each]));

  test('comes over whole, and what cannot is named', async () => {
    made = await makeInstallation(source);
    const { suite, bring } = made;
    const { counts, stderr } = await bring();
    expect(counts).toEqual({
      machines: [3, 3, 3],
      orders: [26, 25, 25],
      tests: [3, 3, 3],
      runs: [23, 23, 23],
      samples: [25, 24, 24],
      profiles: [2, 0, 0],
      baselines: [1, 1, 1],
      'field changes': [3, 3, 3],
      regressions: [3, 3, 3],
    });
    for (const words of [
      'belong to no run (1)',
      "machine 2 is 'x86-lnt2'",
      'cannot be read (1): machine 3',
      'order 25 with 22',
      "'execution_time' of sample 22",
      "profile 2 of 'parse' in run 21",
      'need --profiles',
      'no sample has (1): profile 4',
    ])
      expect(stderr).toContain(words);

    const orders = await suite.all('/orders');
    const values = orders.map(({ fields }) => valueOf(fields));
    expect(values).toEqual(['1.9', 'a1f9e07', '1.10', '9', ...range(20).map((i) => `${101 + i}`), 'trunk']);
    expect(orders.filter(({ tag }) => tag)).toMatchObject([
      { tag: 'release', fields: { llvm_project_revision: '105' } },
    ]);
    expect((await suite.get('/machines')).items.map(({ name, info }) => [name, info])).toEqual([
      ['old bot/ppc', { ghz: '3.0', flags: '["-O3",1]', os: 'Linux' }],
      ['x86', { rack: 'B2', os: 'new' }],
      ['x86-lnt2', { os: 'old' }],
    ]);
    for (const path of ['/regressions?', '/field-changes?status=all&'])
      expect(await suite.all(`${path}after_time=2025-06-01`)).toEqual([]);
    expect(await suite.all('/field-changes?status=all&after_time=2025-03-01')).toHaveLength(3);
    const [run] = await runsOf('x86-lnt2');
    expect(new Date(run.start_time)).toEqual(new Date('2025-04-01T10:21:00Z'));
    expect(run.parameters).toEqual({ jobs: '8', build: 'Release' });
    expect(
      (await suite.all(`/runs/${run.uuid}/samples`)).map(({ test, metrics }) => [test, metrics]),
    ).toEqual([
      ['parse', { execution_time: 0.1 + 0.2, execution_status: 1, hash: 'ab' }],
      ['parse', { execution_time: 4, execution_status: 1 }],
      ['sort/größe', { compile_status: 1 }],
    ]);
  });

  test("keeps LNT's triage, and the detector does not raise the same step again", async () => {
    await made.suite.examined();
    expect(
      Object.values(await regressions())
        .map(({ title, state, bug }: any) => [title, state, bug])
        .sort(),
    ).toEqual([
      ['Merged', 'ignored', expect.stringContaining('/regressions/2')],
      ['Parsing', 'detected', null],
      ['Sorting', 'active', 'https://bugs.example.com/7'],
    ]);
    expect(await made.suite.all('/field-changes?status=all')).toHaveLength(3);
    expect(await made.suite.all('/field-changes?status=ignored')).toMatchObject([
      { old_value: 6, new_value: 5 },
    ]);
  });

  test('brings only what is new the next time, and undoes nothing that was done here', async () => {
    const { suite, lnt, bring } = made;
    const before = await regressions();
    const runs = await runsOf('old bot/ppc');
    await answer(
      200,
      suite.call('PATCH', `/regressions/${before.Sorting.uuid}`, { state: 'not_to_be_fixed' }),
    );
    await answer(204, suite.call('DELETE', `/regressions/${before.Merged.uuid}`));
    await answer(204, suite.call('DELETE', `/runs/${runs[0].uuid}`));
    await answer(200, suite.call('PATCH', '/machines/x86', { name: 'zen' }));
    await answer(200, suite.call('PATCH', '/orders/105', { tag: 'mine' }));
    const twin = await suite.submit({
      format_version: '2',
      machine: { name: 'zen' },
      run: { llvm_project_revision: '121', start_time: timeOf(25) },
      tests: [{ name: 'parse', score: 3 }],
    });

    // LNT replaces run 20 under its own id and run 19 under another, deletes run 2, and takes the report above.
    await lnt.run(`DELETE FROM "NT_Run" WHERE "ID" IN (2, 19, 20); DELETE FROM "NT_Sample" WHERE "RunID" IN (2, 19, 20);
      UPDATE "NT_Regression" SET "State" = 22; UPDATE "NT_Regression" SET "BugLink" = 'PR9' WHERE "ID" = 2;
      UPDATE "NT_Machine" SET os = 'newer' WHERE "ID" = 3; DELETE FROM "NT_ChangeIgnore"`);
    await lnt.insert('Order', [
      { ID: 27, llvm_project_revision: '121' },
      { ID: 28, llvm_project_revision: 'b1f9e08' },
    ]);
    await lnt.insert('Run', [
      runRow(20, 1, 20, { ImportedFrom: 'again' }),
      runRow(24, 1, 19),
      runRow(25, 3, 27),
      runRow(26, 3, 28),
    ]);
    await lnt.insert('Sample', [
      { ID: 26, RunID: 20, TestID: 1, execution_time: 2, score: 7 },
      { ID: 27, RunID: 24, TestID: 1, execution_time: 2 },
      { ID: 28, RunID: 25, TestID: 2, score: 3 },
    ]);
    await lnt.insert('FieldChangeV2', [changeRow(4, 2, 9, 5, 9)]);
    await lnt.insert('RegressionIndicator', [{ ID: 3, RegressionID: 1, FieldChangeID: 4 }]);

    const { counts, stderr } = await bring('--profiles', profiles);
    expect(counts).toMatchObject({ runs: [24, 24, 2], profiles: [2, 1, 1], regressions: [3, 2, 0] });
    for (const words of [
      'removed here, which stay so (1): run 1',
      'stay here (1): run 2',
      'state of regression 2',
      "'lost.lntprof'",
    ])
      expect(stderr).toContain(words);

    const after = await regressions();
    expect(after).toEqual({
      Parsing: expect.objectContaining({ uuid: before.Parsing.uuid, state: 'fixed' }),
      Sorting: expect.objectContaining({ state: 'not_to_be_fixed', bug: 'PR9' }),
    });
    expect((await suite.get(`/regressions/${after.Parsing.uuid}`)).indicators).toHaveLength(2);
    expect(await suite.all('/field-changes?status=ignored')).toEqual([]);
    expect((await suite.all('/trash')).map(({ reason }) => reason).sort()).toEqual([
      'deleted',
      'replaced',
      'replaced',
    ]);
    expect((await runsOf('old bot/ppc')).map(({ order }) => valueOf(order)).sort()).toEqual(
      range(19).map((i) => `${102 + i}`),
    );
    expect((await runsOf('zen')).map(({ uuid }) => uuid)).toEqual([
      expect.any(String),
      expect.any(String),
      twin,
      expect.any(String),
    ]);
    expect((await suite.get('/machines/zen')).info.os).toBe('newer');
    const orders = await suite.all('/orders');
    expect(orders.slice(1, 4).map(({ fields }) => valueOf(fields))).toEqual(['a1f9e07', 'b1f9e08', '1.10']);
    expect(orders.flatMap(({ tag }) => tag ?? [])).toEqual(['mine']);
    const [run] = await runsOf('x86-lnt2');
    expect((await suite.all(`/runs/${run.uuid}/samples?has_profile=true`)).map(({ test }) => test)).toEqual([
      'parse',
      'parse',
    ]);
  });
});

test("an interrupted import is finished by the next, where LNT's change takes the place of the detector's", async () => {
  const source = join(folder, 'interrupted.db');
  const { lnt, suite, bring } = await makeInstallation(source);
  await lnt.run(
    'DELETE FROM "NT_FieldChangeV2"; DELETE FROM "NT_RegressionIndicator"; DELETE FROM "NT_Regression"',
  );
  const { child, exited } = spawnCli(
    ['import', 'lnt', source, ...onSharedDatabase],
    {},
    process.env.TEST_BUNDLED_CLI,
  );
  child.stderr.once('data', () => child.kill('SIGINT'));
  expect(await exited).toMatchObject({ status: 1, stderr: expect.stringContaining('Interrupted') });

  expect((await bring()).counts).toMatchObject({
    runs: [23, 23, expect.any(Number)],
    samples: [25, 24, expect.any(Number)],
  });
  await suite.examined();
  expect(await suite.all('/regressions')).toMatchObject([{ title: expect.stringContaining('+100%') }]);

  await lnt.insert('FieldChangeV2', [changeRow(1, 1, 12, 1, 2)]);
  await lnt.insert('Regression', [{ ID: 1, Title: 'Sorting', State: 10 }]);
  await lnt.insert('RegressionIndicator', [{ ID: 1, RegressionID: 1, FieldChangeID: 1 }]);
  await lnt.close();
  await bring();
  await suite.examined();
  expect(await suite.all('/regressions')).toMatchObject([{ title: 'Sorting' }]);
  expect(await suite.all('/field-changes?status=all')).toHaveLength(1);
});

test('a suite that does not fit is refused, and one whose name lntq does not allow gets another', async () => {
  const { name } = await makeSuite();
  const source = join(folder, 'names.db');
  const lnt = await makeLnt(source, name);
  await lnt.insert('TestSuite', [{ ID: 2, Name: `${name}-2`, DBKeyName: 'other' }]);
  await lnt.insert('TestSuiteOrderFields', [{ ID: 2, TestSuiteID: 2, Name: 'rev', Ordinal: 0 }]);
  await lnt.close();
  const { status, stdout, stderr } = await runImport(source);
  expect([status, stdout]).toEqual([
    1,
    expect.stringContaining(`Suite ${name}_2, which LNT calls '${name}-2'`),
  ]);
  expect(stderr).toContain("the order fields are 'llvm_project_revision' in LNT, but 'rev' here");
  expect(await suiteNamed(`${name}_2`).all('/runs')).toEqual([]);
});

test('a source that cannot be read is refused in one line', async () => {
  const dump = join(folder, 'dump.sql');
  writeFileSync(dump, '-- PostgreSQL database dump\n');
  await expectOneLine(1, runImport(dump), 'not an SQLite file', 'load a dump');
  await expectOneLine(1, runImport(join(folder, 'lnt.db'), '--suite', 'absent'), "no suite named 'absent'");
  expect(await expectOneLine(1, runImport('mysql://lnt:hush@127.0.0.1/lnt'), 'mysql')).not.toContain('hush');
});

test.each(['DELETE', 'WAL'])(
  'an SQLite file in %s mode is followed as it changes, and is left as it was',
  async (mode) => {
    const home = join(folder, mode);
    mkdirSync(home);
    const path = join(home, 'lnt.db');
    const lnt = await makeLnt(path, unique('s'));
    await lnt.run(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = ${mode}`);
    const source = await openSqlite(path, new AbortController().signal);
    const names = () => source.query('SELECT "Name" FROM "NT_Test"');
    expect(await names()).toEqual([]);
    await lnt.insert('Test', [{ ID: 1, Name: 'new' }]);
    const state = () => [readdirSync(home), readFileSync(path).toString('hex')];
    const before = state();
    expect(await names()).toEqual([{ Name: 'new' }]);
    await source.close();
    expect(state()).toEqual(before);
    await lnt.close();
  },
);
