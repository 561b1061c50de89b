import { makeLnt } from '../../support/lnt.js';
import { runCli } from '../../support/server.js';
import { range, suiteNamed, unique } from '../../support/suite.js';

export const onSharedDatabase = process.env.TEST_DATABASE_URL
  ? ['--database-url', process.env.TEST_DATABASE_URL]
  : ['--data-dir', process.env.TEST_DATA_DIR!];

// Far from UTC, which LNT's times must be read in.
export const runImport = (...args: string[]) =>
  runCli(['import', 'lnt', ...args, ...onSharedDatabase], { TZ: 'Asia/Tokyo' }, process.env.TEST_BUNDLED_CLI);

export const timeOf = (id: number) => `2025-04-01 10:${String(id).padStart(2, '0')}:00.000000`;

export const runRow = (ID: number, MachineID: number, OrderID: number, more = {}) => ({
  ...{ ID, MachineID, OrderID, StartTime: timeOf(ID), EndTime: timeOf(ID), Parameters: '[]' },
  ...more,
});

export const changeRow = (
  ID: number,
  TestID: number,
  StartOrderID: number,
  OldValue: number,
  NewValue: number,
) => ({
  ...{
    ID,
    MachineID: 1,
    TestID,
    FieldID: 4,
    StartOrderID,
    EndOrderID: StartOrderID + 1,
    RunID: StartOrderID + 1,
  },
  ...{ OldValue, NewValue },
});

/**
 * Machine 1 has a run at each of the orders 1 to 20, whose values are 101 to 120. Test 1 doubles at order 13, which LNT
 * has as regression 2. Machines 2 and 3 share a name, and have the runs 21 and 22 with the odd cases.
 */
export async function makeInstallation(source: string) {
  const name = unique('lnt');
  const lnt = await makeLnt(source, name);
  const history = range(20).map((i) => i + 1);
  const odd = ['1.10', '   9', 'a1f9e07', '1.9', '9', 'trunk'];
  await lnt.insert('Machine', [
    {
      ID: 1,
      Name: 'old bot/ppc',
      Parameters: '[["ghz", 3.0], ["spare", null], ["flags", ["-O3", 1]]]',
      os: 'Linux',
    },
    { ID: 2, Name: 'x86', Parameters: '[]', os: 'old' },
    { ID: 3, Name: 'x86', Parameters: '[["note", "a\\u0000b"], ["rack", "B2"]]', os: 'new' },
  ]);
  await lnt.insert(
    'Order',
    [...history.map((id) => String(100 + id)), ...odd].map((value, i) => ({
      ID: i + 1,
      llvm_project_revision: value,
    })),
  );
  await lnt.insert(
    'Test',
    ['sort/größe', 'parse', 'never run'].map((Name, i) => ({ ID: i + 1, Name })),
  );
  await lnt.insert('Run', [
    ...history.map((id) => runRow(id, 1, id)),
    runRow(21, 2, 22, { Parameters: '[["jobs", 8]]', build: 'Release' }),
    runRow(22, 3, 25),
    runRow(23, 3, 21),
  ]);
  await lnt.insert('Sample', [
    ...history.map((id) => ({ ID: id, RunID: id, TestID: 1, execution_time: id < 13 ? 1 : 2 })),
    {
      ID: 21,
      RunID: 21,
      TestID: 2,
      execution_time: 0.1 + 0.2,
      execution_status: 1,
      hash: 'ab',
      ProfileID: 1,
    },
    { ID: 22, RunID: 22, TestID: 2, execution_time: Infinity, code_size: 2 ** 40, ProfileID: 3 },
    { ID: 23, RunID: 21, TestID: 1, compile_status: 1 },
    { ID: 24, RunID: 21, TestID: 2, execution_time: 4, ProfileID: 2 },
    { ID: 25, RunID: 99, TestID: 2, execution_time: 5 },
  ]);
  await lnt.insert(
    'Profile',
    ['größe', 'second', 'lost', 'unused'].map((file, i) => ({
      ID: i + 1,
      Filename: `/srv/lnt/${file}.lntprof`,
    })),
  );
  await lnt.insert('Baseline', [{ ID: 1, Name: 'release', Comment: 'Before the branch', OrderID: 5 }]);
  await lnt.insert('FieldChangeV2', [
    changeRow(1, 1, 12, 1, 2),
    changeRow(2, 2, 3, 5, 6),
    changeRow(3, 2, 7, 6, 5),
  ]);
  await lnt.insert('ChangeIgnore', [{ ID: 1, ChangeIgnoreID: 3 }]);
  await lnt.insert('Regression', [
    { ID: 1, Title: 'Parsing', BugLink: '', State: 0 },
    { ID: 2, Title: 'Sorting', BugLink: 'https://bugs.example.com/7', State: 10 },
    { ID: 3, Title: 'Merged', BugLink: `/v4/${name}/regressions/2`, State: 21 },
  ]);
  await lnt.insert('RegressionIndicator', [
    { ID: 1, RegressionID: 1, FieldChangeID: 2 },
    { ID: 2, RegressionID: 2, FieldChangeID: 1 },
  ]);

  /** Gives what it printed, with each row of the counts as `[in LNT, here, added now]`. */
  async function bring(...flags: string[]) {
    const { status, stdout, stderr } = await runImport(source, ...flags);
    if (status !== 0) throw new Error(stderr);
    const rows = [...stdout.matchAll(/^ {2}(\w[a-z ]*?) +(\d+) +(\d+) +(-?\d+)$/gm)];
    return {
      stderr,
      counts: Object.fromEntries(rows.map(([, what, ...cells]) => [what, cells.map(Number)])),
    };
  }
  return { lnt, bring, suite: suiteNamed(name) };
}
