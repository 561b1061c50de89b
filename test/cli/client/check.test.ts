import { gunzipSync } from 'node:zlib';
import { beforeAll, expect, test } from '@jest/globals';
import { shared } from '../../support/client.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';
import { fileOf, lntq, mockServer } from './support.js';

const NASTY = '<b>@all</b> | `x` [a](b) _c_ ?token=1"\u001b[2J\n::error::\u009b';

let suite: TestSuite;
const runs: string[] = [];

beforeAll(async () => {
  suite = await makeSuite();
  for (const i of range(12)) {
    const tests = [
      { name: 'a', time: 10 + 0.02 * Math.sin(i * i), size: i < 11 ? 1000 : 1100 },
      { name: NASTY, size: 50 },
      { name: 'broken', status: 1 },
    ];
    runs.push(await suite.submit(report(String(i), tests), '?detect=false'));
  }
});

const run = (command: string, args: string[], url = shared.url) =>
  lntq([command, url, '-s', suite.name, '--retries', '0', ...args], {
    env: { LNTQ_TOKEN: shared.adminToken },
  });
const check = (...args: string[]) => run('check', ['--machine', 'm1', ...args]);
const reportOf = (...tests: object[]) => fileOf(report(undefined, tests));

test('unchanged results pass with no order, even if a test is still failing', async () => {
  const { status, stdout } = await check(fileOf('a.time 10\n'), reportOf({ name: 'broken', status: 1 }));
  expect([status, stdout]).toEqual([0, expect.stringMatching(/geometric mean.*failed before.*Passed/s)]);
  expect(await suite.all('/runs')).toHaveLength(12);
});

test('a regression in any metric fails, unless flags leave it out', async () => {
  const file = fileOf('a.time 10\na.size 1150\n');
  const flags = [
    [],
    ['--metric', 'time'],
    ['--threshold', '10%'],
    ['--threshold', '0.1', '--baseline', '10'],
  ];
  const results = await Promise.all(flags.map((each) => check(file, ...each)));
  expect(results.map(({ status }) => status)).toEqual([1, 0, 0, 1]);
  expect(results[0]!.stdout).toMatch(/regressed +\+4\.5% +1100 +1150 +1100 +\+4\.5% +1\.0% +a\n/);
});

test('a newly failing test fails, though it has no value', async () => {
  const { status, stdout } = await check(reportOf({ name: 'a', status: 1 }));
  expect([status, stdout]).toEqual([1, expect.stringContaining('1 newly failing test')]);
});

test('names stay text in every format', async () => {
  const file = reportOf({ name: NASTY, size: 60 });
  const [table, markdown, json] = await Promise.all(
    ['table', 'markdown', 'json'].map(async (format) => (await check(file, '--format', format)).stdout),
  );
  for (const text of [table, markdown, json]) expect(text).not.toMatch(/[^\P{Cc}\n]|^::/mu);
  expect(markdown).toMatch(
    /^\| regressed \| \+20\.0% \| 50 \| 60 \| 50 \| \+20\.0% \| 1\.0% \| <code>[^<>@|`[\]_]+<\/code> \|$/m,
  );
  expect(JSON.parse(json!)).toMatchObject({
    passed: false,
    regressed: 1,
    comparisons: [
      {
        metric: 'size',
        baseline: { machine: 'm1', order: { rev: '11' }, run_uuids: [runs[11]] },
        candidate: null,
      },
    ],
  });
});

test('every failure to compare is 2', async () => {
  const good = fileOf('a.time 10\n');
  const gone = await mockServer((response) => response.destroy());
  const results = await Promise.all([
    check(good, `${good}.missing`),
    check(fileOf('other.time 1\n')),
    check(good, '--baseline', '99'),
    check(good, '--metric', 'time', '--metric', 'score'),
    run('check', [good], gone.url),
    run('compare', ['--machine', 'm1']),
  ]);
  for (const result of results)
    expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('error: ') });
});

test('compare judges two stored sides', async () => {
  const results = await Promise.all([
    run('compare', ['--machine', 'm1', '--baseline', '10']),
    run('compare', ['--baseline-run', runs[9]!, '--candidate-run', runs[10]!]),
  ]);
  expect(results.map(({ status }) => status)).toEqual([1, 0]);
  expect(results[0].stdout).toMatch(/^Baseline: m1 at 10\. Candidate: m1 at 11\.\n/);
});

test('compare never holds a run against itself, as a default side may have it do', async () => {
  const results = await Promise.all(
    [
      ['--candidate', '11'],
      ['--baseline', '11'],
      ['--candidate-run', runs[11]!],
    ].map((side) => run('compare', ['--machine', 'm1', ...side])),
  );
  for (const result of results)
    expect(result).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('same run, of m1 at 11'),
    });
});

test('a pass says what it would have missed, in every format', async () => {
  const file = fileOf('a.size 1100\n');
  const outputs = await Promise.all(
    ['table', 'markdown', 'json'].map((format) => check(file, '--format', format)),
  );
  for (const { stdout } of outputs) {
    expect(stdout).toMatch(/Passed: .*, but it would have missed a change under about 1% in a typical test/);
    expect(stdout).toContain('This would have missed a change under about 1% in a typical test.');
  }
  expect(JSON.parse(outputs[2]!.stdout).comparisons[0].sight).toEqual({
    judged: 1,
    unjudged: 1,
    typical: 0.01,
    blind: [],
  });
});

test('a pass that is blind says so, and names its tests as text', async () => {
  const { status, stdout } = await check(
    reportOf({ name: NASTY, size: 60 }),
    '--threshold',
    '200%',
    '--format',
    'markdown',
  );
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/^\*\*Could not tell, being blind to every test/),
  ]);
  expect(stdout).toMatch(/blind to every test.*: <code>[^<>@|`[\]_]+<\/code>\. It did not judge 1 test /);
});

test('a server that gives no expected values is not taken to be blind', async () => {
  const newer = new Set(['common_factor', 'common_detectable', 'expected', 'detectable']);
  const older = await mockServer(async (response, { method, url, body }) => {
    const headers = { authorization: `Bearer ${shared.adminToken}`, 'content-type': 'application/json' };
    const answer = await fetch(shared.url + url, {
      method,
      headers,
      body: body.length > 0 ? String(gunzipSync(body)) : null,
    });
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify(await answer.json(), (key, value) => (newer.has(key) ? undefined : value)));
  });
  const { status, stdout } = await run('check', ['--machine', 'm1', fileOf('a.size 1100\n')], older.url);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/Candidate +Test\n.*\nPassed: .*too old to say/s),
  ]);
});

test('a pass that may mislead comes with a warning', async () => {
  const bare = await check(fileOf('a.size 1150\n'), '--threshold', '5');
  expect(bare).toMatchObject({ status: 0, stderr: expect.stringContaining('means 500%') });
  const early = await check(fileOf('a.time 100\n'), '--baseline', '0');
  expect(early).toMatchObject({ status: 0, stderr: expect.stringContaining('too little history') });
});
