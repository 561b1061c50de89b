import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { deflateSync } from 'node:zlib';
import { CLEAN_ENV, shell } from './shell.js';

const TOKEN = randomUUID();
const START_TIMEOUT_MS = 120_000;

// A pickle of one function, whose one instruction has all the cycles.
const PROFILE = deflateSync(
  '(Vcounters\n(Vcycles\nF9\ndVfunctions\n(Vhot_loop\n(Vcounters\n(Vcycles\nF100\nd' +
    'Vdata\n(((Vcycles\nF100\ndI16\nVret\ntlddd.',
);

const REPORT = JSON.stringify({
  format_version: '2',
  machine: { name: 'm' },
  run: { llvm_project_revision: '1' },
  tests: [{ name: 't', execution_time: 1, profile: PROFILE.toString('base64') }],
});

/** Uses every part of the server that reads a file from the package. */
export async function tryServer(lntq: string, cwd: string): Promise<void> {
  const server = spawn(lntq, ['serve', '--port', '0', '--log-level', 'warn'], {
    cwd,
    env: { ...CLEAN_ENV, LNTQ_ADMIN_TOKEN: TOKEN },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: START_TIMEOUT_MS,
  });
  await once(server, 'spawn');
  const closed = once(server, 'close');
  try {
    const url = await addressIn(server.stdout);
    await tryRoutes(url);
    await trySmallClient(url, cwd);
  } finally {
    server.kill();
    server.stdout.resume();
    await closed;
  }
}

/** Where there is no PostgreSQL, client commands work and the server says what it needs. */
export function tryClient(lntq: string, cwd: string): Promise<void> {
  writeFileSync(join(cwd, 'report.json'), REPORT);
  shell(cwd, lntq, 'checkformat', 'report.json');
  shell(cwd, lntq, 'submit', '--help');
  assert.throws(() => shell(cwd, lntq, 'serve', '--port', '0'), /--database-url/);
  return Promise.resolve();
}

async function addressIn(output: NodeJS.ReadableStream): Promise<string> {
  for await (const line of createInterface(output)) {
    const url = /serving on (\S+)/.exec(line)?.[1];
    if (url) return url;
  }
  throw new Error('The installed server did not start');
}

async function trySmallClient(url: string, cwd: string): Promise<void> {
  const response = await fetch(new URL('/client.mjs', url));
  assert.equal(response.status, 200, 'The installed server does not give out /client.mjs');
  writeFileSync(join(cwd, 'client.mjs'), await response.text());
  writeFileSync(join(cwd, 'report.json'), REPORT);
  const submit = ['submit', url, 'report.json', '--token', TOKEN];
  assert.match(shell(cwd, process.execPath, 'client.mjs', ...submit), /^http/);
}

async function tryRoutes(url: string): Promise<void> {
  async function text(path: string, { method = 'GET', body = null }: RequestInit = {}): Promise<string> {
    const headers = { authorization: `Bearer ${TOKEN}`, accept: 'text/html, */*' };
    const response = await fetch(new URL(path, url), { method, body, headers });
    const answer = await response.text();
    assert.ok(response.ok, `${path} gave ${response.status}: ${answer}`);
    return answer;
  }
  assert.match(await text('/api/v5/test-suites/compile'), /wall_time/);
  assert.match(await text('/graph'), /assets\/main\.js/);
  assert.match(await text('/assets/main.js'), /triageChanged/);
  assert.match(await text('/graphql'), /GraphiQL/);
  assert.match(await text('/api/v5/openapi/swagger-ui'), /swagger/i);
  assert.match(await text('/api/v5/openapi/swagger-ui/swagger-ui-bundle.js'), /SwaggerUIBundle/);

  const body = new URLSearchParams({ input_data: REPORT });
  const { result_url: run } = JSON.parse(await text('/submitRun', { method: 'POST', body })) as {
    result_url: string;
  };
  assert.match(await text(`${run}/tests/t/profile/functions`), /hot_loop/);
}
