import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from '@jest/globals';
import { builtInSuite } from '../../../src/cli/client/suites/built-in.js';
import { readSuiteFile } from '../../../src/formats/suite/file.js';
import { answer, rest, shared } from '../../support/client.js';
import { runCli } from '../../support/server.js';
import { makeSuite, report, unique } from '../../support/suite.js';
import { fileOf, folder, lntq } from './support.js';
import { expectOneLine } from '../support.js';

const IMPORT = ['importreport', '--machine=m', '--order=1.10'];

test('importreport resolves aliases, and nts accepts its report', async () => {
  const output = join(folder, 'report.json');
  const flags = [`--machine=${unique('m')}`, '--run-info', 'flags=-O=2', '--machine-info', 'os=linux'];
  const input = fileOf('foo.exec 25\nbar.score 24.2\nbar/baz.size 110.0\n');
  expect(await lntq([...IMPORT, ...flags, input, output])).toEqual({ status: 0, stdout: '', stderr: '' });
  const text = readFileSync(output, 'utf8');
  expect(JSON.parse(text)).toMatchObject({
    machine: { os: 'linux' },
    run: { llvm_project_revision: '1.10', flags: '-O=2' },
    tests: [
      { name: 'foo', execution_time: 25 },
      { name: 'bar', score: 24.2 },
      { name: 'bar/baz', code_size: 110 },
    ],
  });
  await answer(201, rest('POST', '/nts/runs', text));
});

test('importreport does not put its report over other results', async () => {
  const second = fileOf('b.exec 2\n');
  expect(await lntq([...IMPORT, fileOf('a.exec 1\n'), second])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('not overwritten'),
  });
  expect(readFileSync(second, 'utf8')).toBe('b.exec 2\n');
});

test("through npm, paths are taken from the caller's folder", async () => {
  const file = fileOf('a.exec 1\n');
  const env = { npm_lifecycle_event: 'lntq', INIT_CWD: dirname(file) };
  expect(await runCli(['checkformat', basename(file)], env)).toMatchObject({ status: 0 });
});

test('importreport serves a custom suite, between the standard streams', async () => {
  const suite = await makeSuite();
  const { stdout } = await lntq([...IMPORT, '--testsuite', suite.name, '--order-field=rev', '-', '-'], {
    input: 't.bytes 3\nt.hash 0012\n',
  });
  const uuid = await suite.submit(stdout);
  expect((await suite.get(`/runs/${uuid}/report`)).tests).toEqual([{ name: 't', size: 3, hash: '0012' }]);
});

test("importreport explains a user's mistakes", async () => {
  await expectOneLine(1, lntq([...IMPORT, fileOf('t.exec 1'), folder]), 'Cannot write', 'a directory');
  await expectOneLine(1, lntq([...IMPORT, fileOf('t.speed 1'), '-']), "'speed'");
  await expectOneLine(2, lntq([...IMPORT, '--run-info', 'flags']), 'key=value');
});

test.each(['nts', 'compile'])('the quick reading of suite %s agrees with the strict one', async (name) => {
  const file = readFileSync(new URL(`../../../schemas/${name}.yaml`, import.meta.url));
  expect(await builtInSuite(name)).toEqual(readSuiteFile(file));
});

test('checkformat says what it checked each file against', async () => {
  const old = {
    Machine: { Name: 'm' },
    Run: { Info: { tag: 'web', run_order: '1' } },
    Tests: [
      { Name: 'web.t.load', Data: [1] },
      { Name: 'web.t.load.status', Data: [0] },
    ],
  };
  const badProfile = report('1', [{ name: 't', profile: 'AAAA' }]);
  const files = ['t.speed 1', 't.exec 1', report('1'), old, badProfile, { ...report('1'), machine: {} }];
  const { status, stdout, stderr } = await lntq(['checkformat', ...files.map((each) => fileOf(each))]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^.*built-in suite 'nts'\n.*structure only.*\n.*structure only.*\n$/);
  expect(stderr).toMatch(/^error: .*'speed'.*\nerror: .*profile.*\nerror: .*machine.name.*\n$/);
});

test('checkformat holds files to a suite file', async () => {
  const suite = fileOf(
    "{format_version: '2', name: web, metrics: [{name: time}], run_fields: [{name: rev, order: true}]}",
  );
  const check = (content: object) => lntq(['checkformat', '--suite-file', suite, fileOf(content)]);
  expect(await check(report('1'))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("suite 'web'"),
  });
  await expectOneLine(1, check(report(undefined)), 'run.rev');
});

test.each([
  ['submit', shared.url, '--order=1', '--merge=append', `--machine=${unique('m')}`],
  [...IMPORT, '-'],
  ['checkformat'],
])('%s loads no server code, and its help has an example', async (...args) => {
  const hooks = fileOf(
    `import { writeSync } from 'node:fs';
    export const load = (url, context, next) => (writeSync(2, url + '\\n'), next(url, context));`,
    'hooks.mjs',
  );
  const register = `import { register } from 'node:module'; register('${pathToFileURL(hooks)}');`;
  const env = {
    NODE_OPTIONS: `--import=${pathToFileURL(fileOf(register, 'register.mjs'))}`,
    LNTQ_TOKEN: shared.adminToken,
  };
  const { status, stderr } = await lntq([...args, '-'], { env, input: 't.exec 1' });
  expect(status).toBe(0);
  const loaded = stderr.match(/^file:.*/gm)!;
  const allowed = /\/dist\/(cli|formats|db\/setup-error|server\/version)|\/node_modules\/(commander|yaml)\//;
  expect(loaded.filter((url: string) => !allowed.test(url))).toEqual([]);
  expect((await lntq([args[0], '--help'])).stdout).toMatch(/Examples?:\n/);
});
