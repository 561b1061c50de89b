import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from '@jest/globals';
import { CLIENT_COMMANDS } from '../../src/cli/client/commands.js';
import { FILES } from '../formats/results/fixtures.js';
import { answer, shared } from '../support/client.js';
import { oldReport, plistOf } from '../support/old-report.js';
import { SAMPLE_PROFILE, version1Profile } from '../support/profiles.js';
import { runCli } from '../support/server.js';
import { makeSuite, report, unique } from '../support/suite.js';
import { fileOf, mockServer } from './client/support.js';

const address = `${shared.url}/client.mjs`;
let text: string;
let client: string;

beforeAll(async () => {
  text = await (await fetch(address)).text();
  // Far from any package.
  client = fileOf(text, 'client.mjs');
});

const run = (args: string[], env = {}) =>
  runCli(args, { GIT_DIR: `${client}.none`, LNTQ_TOKEN: shared.adminToken, ...env }, client);

test('it is served without a key, and need not be fetched twice', async () => {
  const { status, headers } = await fetch(address, {
    method: 'HEAD',
    headers: { 'accept-encoding': 'identity' },
  });
  expect([status, headers.get('content-type')]).toEqual([200, 'text/javascript; charset=utf-8']);
  expect(Number(headers.get('content-length'))).toBe(Buffer.byteLength(text));
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(1e6);
  expect((await fetch(address, { headers: { 'if-none-match': headers.get('etag')! } })).status).toBe(304);
});

test('it has the licence of each package in it', () => {
  const notices = text.split(/^\/\/ ---- /m).slice(1);
  const names = notices.map((notice) => notice.split(' ')[0]);
  expect(names).toEqual(expect.arrayContaining(['commander', 'https-proxy-agent', 'saxes', 'xmlchars']));
  for (const notice of notices) expect(notice).toMatch(/copyright/i);
});

test("it has the client's commands, and the server's version", async () => {
  const [help, version] = await Promise.all([run(['--help']), run(['--version'])]);
  expect(help.stdout.match(/(?<=^ {2})[a-z]+/gm)).toEqual([...Object.keys(CLIENT_COMMANDS), 'help']);
  expect(version.stdout.trim()).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
});

test('a command that it lacks is said to need the whole of lntq', async () => {
  const { stderr } = await run(['checkformat', 'data.js']);
  expect(stderr).toMatch(/unknown command 'checkformat'[^]*has only submit, .* need lntq itself/);
});

test('it submits every kind of file', async () => {
  const suite = await makeSuite({
    ...(await answer(200, shared.rest('GET', '/test-suites/nts'))).schema,
    name: unique('s'),
  });
  const profile = version1Profile(SAMPLE_PROFILE).toString('base64');
  const reports = [
    report(null, [{ name: 't', execution_time: 1, profile }], { run: { llvm_project_revision: '1' } }),
    oldReport(suite.name, { 't.exec': [2] }),
    plistOf(oldReport(suite.name, { 't.exec': [3] })),
  ];
  const files = [...reports, ...FILES.map(([, content]) => content)].map((content) => fileOf(content));
  const flags = ['-s', suite.name, '--machine', 'm1', '--order', '5', '--merge', 'append'];
  const exit = await run(['submit', shared.url, ...files, ...flags]);
  expect(exit.stderr).not.toContain('error:');
  expect(exit.status).toBe(0);
  const runs = exit.stdout.trim().split('\n');
  expect(runs).toHaveLength(reports.length + 1);
  const { functions } = await suite.get(`/runs/${runs[0]!.split('/').at(-1)}/tests/t/profile/functions`);
  expect(functions).not.toHaveLength(0);
});

test('it uses a proxy, and a gate that cannot compare ends with 2', async () => {
  const proxy = await mockServer((response) => response.writeHead(407).end());
  const env = { http_proxy: proxy.url, no_proxy: 'none.test' };
  const exit = await run(['check', 'http://lntq.test', fileOf(report('1'))], env);
  expect(exit).toMatchObject({ status: 2, stderr: expect.stringMatching(/^error: .*proxy.*407/) });
});
