import { hostname } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { answer, rest, shared } from '../../support/client.js';
import { makeSuite, report, unique } from '../../support/suite.js';
import { fileOf, folder, git, lntq } from './support.js';
import { expectOneLine } from '../support.js';

const submit = (args: string[], { env = {}, input = '' } = {}) =>
  lntq(['submit', ...args], { env: { LNTQ_TOKEN: shared.adminToken, ...env }, input });

const addressOf = ({ name }: { name: string }) => `${shared.url}/api/v5/${name}`;

/** The reports of the runs whose addresses a command printed. */
const storedBy = ({ stdout }: { stdout: string }) =>
  Promise.all(
    (stdout.match(/.+/g) ?? []).map((url) => answer(200, rest('GET', `${url.split('/api/v5')[1]}/report`))),
  );

test('a gzipped UTF-16 report keeps the spelling of its numbers, and NaN draws a warning', async () => {
  const suite = await makeSuite();
  const text = `\ufeff{"format_version": "2", "machine": {"name": "m", "os": 22.10},\r
    "run": {"rev": 1.10, "id": 12345678901234567890}, "tests": [{"name": "t", "time": [1.5, NaN, 2]}]}`;
  const exit = await submit([addressOf(suite), fileOf(gzipSync(Buffer.from(text, 'utf16le')))]);
  expect(exit).toMatchObject({ status: 0, stderr: expect.stringMatching(/warning: .*NaN/) });
  expect(await storedBy(exit)).toMatchObject([
    {
      machine: { os: '22.10' },
      run: { rev: '1.10', id: '12345678901234567890' },
      tests: [{ time: [1.5, null, 2] }],
    },
  ]);
});

test('results become one run, reports never replace each other, and a bad file stops no other', async () => {
  const suite = await makeSuite();
  const files = [fileOf('a.time 1\n'), join(folder, 'absent'), folder, fileOf('x.speed 1\n'), '-'];
  const own = fileOf(report('7', undefined, { run: { order_position: 3 } }));
  const flags = ['-s', suite.name, '--machine', 'other', '--order', '8', '-v', '--ignore-regressions'];
  flags.push('--merge', 'replace');
  const exit = await submit([shared.url, ...files, own, ...flags], { input: 'b.bytes 2\n' });
  expect(exit.status).toBe(1);
  for (const words of ['[2/6]', 'no such file', 'a directory', "metric 'speed'", 'both runs are kept']) {
    expect(exit.stderr).toContain(words);
  }
  const stored = await storedBy(exit);
  expect(stored).toMatchObject([
    { machine: { name: 'other' }, run: { rev: '8' }, tests: [{ name: 't' }] },
    {
      tests: [
        { name: 'a', time: 1 },
        { name: 'b', size: 2 },
      ],
    },
  ]);
  expect(stored[0].run.order_position).toBeUndefined();
});

test("by default, a re-run supersedes its own values, and files keep each other's repetitions", async () => {
  const suite = await makeSuite();
  const files = (time: number) =>
    [['a'], ['a', 'b']].map((names) =>
      fileOf(
        report(
          '1',
          names.map((name) => ({ name, time })),
        ),
      ),
    );
  await suite.submit(report('1', [{ name: 'a', size: 7 }]));
  for (const time of [1, 2]) await submit([addressOf(suite), ...files(time)]);
  const samples = await Promise.all(
    (await suite.all('/runs')).map(({ uuid }) => suite.all(`/runs/${uuid}/samples`)),
  );
  expect(
    samples
      .flat()
      .map(({ test, metrics }) => `${test} ${JSON.stringify(metrics)}`)
      .sort(),
  ).toEqual(['a {"size":7}', 'a {"time":2}', 'a {"time":2}', 'b {"time":2}']);
});

test("LNT's choices for --merge and --select-machine", async () => {
  const suite = await makeSuite();
  await suite.submit(report('1', undefined, { info: { os: 'a' } }));
  const send = (...flags: string[]) =>
    submit([addressOf(suite), fileOf(report('1', undefined, { info: { os: 'b' } })), ...flags]);
  await expectOneLine(1, send(), '--select-machine=update');
  await expectOneLine(1, send('--select-machine=update', '--merge=reject'), '--merge to replace');
  await send('--select-machine=update', '--merge=append');
  expect(await suite.all('/runs')).toHaveLength(2);
  await send();
  expect(await suite.all('/runs')).toHaveLength(1);
});

test('an old report finds its suite through a submitRun address with a token', async () => {
  const { name } = await makeSuite();
  const old = {
    Machine: { Name: 'm', Info: {} },
    Run: { Info: { tag: name, run_order: ' 5' } },
    Tests: [{ Name: `${name}.t.time`, Data: [1, 2], Info: {} }],
  };
  const exit = await lntq(['submit', `${shared.url}/submitRun?token=${shared.adminToken}`, fileOf(old)]);
  expect(await storedBy(exit)).toMatchObject([{ run: { rev: '5' }, tests: [{ name: 't', time: [1, 2] }] }]);
  const again = await lntq([
    'submit',
    `${shared.url}/key/${shared.adminToken}/v4/${name}/submitRun`,
    fileOf(old),
  ]);
  expect(again.status).toBe(0);
  expect(JSON.stringify([exit, again])).not.toContain(shared.adminToken);
});

test("the defaults are the host name and git's HEAD, with no position from a shallow clone", async () => {
  git('init', 'full');
  for (const message of ['one', 'two']) git('-C', 'full', 'commit', '--allow-empty', '-m', message);
  git('clone', '--depth=1', pathToFileURL(join(folder, 'full')).href, 'shallow');
  const sendFrom = async (clone: string) =>
    submit([addressOf(await makeSuite()), fileOf('t.time 1')], {
      env: { GIT_DIR: join(folder, clone, '.git') },
    });

  const rev = git('-C', 'full', 'rev-parse', 'HEAD');
  expect(await storedBy(await sendFrom('full'))).toMatchObject([
    { machine: { name: hostname() }, run: { rev, order_position: 2 } },
  ]);
  const shallow = await sendFrom('shallow');
  expect(shallow.stderr).toContain('shallow');
  expect((await storedBy(shallow))[0].run).toEqual({
    rev,
    start_time: expect.anything(),
    end_time: expect.anything(),
  });
  await expectOneLine(1, sendFrom('none'), '--order');
});

test('a missing token and an unknown suite are explained', async () => {
  const file = fileOf(report('1'));
  await expectOneLine(1, lntq(['submit', shared.url, file]), 'LNTQ_TOKEN');
  await expectOneLine(1, submit([shared.url, file, '-s', unique('none')]), 'none_');
});

test.each([
  [['localhost:8000?token=hidden', 'f'], 'http://'],
  [['localhost:8000/key/hidden', 'f'], 'http://'],
  [['http://me:hidden@127.0.0.1', 'f'], 'password'],
  [['http://127.0.0.1/api/v5/a', 'f', '-s', 'b'], '--testsuite'],
  [['http://127.0.0.1', 'f', '--select-machine=split'], '--machine'],
  [['http://127.0.0.1', 'f', '--order='], 'empty'],
  [['http://127.0.0.1', 'f', '--key=hidden'], '--key'],
])('%j is wrong usage', async (args, word) => {
  expect(await expectOneLine(2, submit(args), word)).not.toContain('hidden');
});
