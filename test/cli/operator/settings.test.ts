import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { answer, clientOf, refusal } from '../../support/client.js';
import { makeDatabase, type TestDatabase } from '../../support/database.js';
import { runCli, startServer } from '../../support/server.js';
import { expectOneLine, scratchFolder } from '../support.js';

const folder = scratchFolder();
const dataDir = join(folder, 'data');
let database: TestDatabase;

beforeAll(async () => {
  database = await makeDatabase();
});

afterAll(() => database.close());

const serve = (flags: string[], env = {}) =>
  runCli(['serve', ...flags], { LNTQ_PORT: '0', LNTQ_DATA_DIR: dataDir, ...env });

function schemasWith(name: string) {
  const schemas = join(folder, name);
  const definition = {
    format_version: '2',
    name,
    metrics: [{ name: 'time' }],
    run_fields: [{ name: 'rev', order: true }],
  };
  mkdirSync(schemas);
  writeFileSync(join(schemas, 'suite.yaml'), JSON.stringify(definition));
  return schemas;
}

/** Expects the effect of each setting that the next two tests give. */
async function expectSettingsToHold(suite: string, flags: string[], env: object) {
  const server = await startServer(flags, { ...env, LNTQ_ADMIN_TOKEN: 'secret' });
  try {
    const { rest } = clientOf(server.url, 'secret');
    expect(server.url).toMatch(/^http:\/\/localhost:\d+$/);
    await answer(200, rest('GET', `/${suite}/runs`, undefined, { token: null }));
    await refusal(401, rest('GET', `/${suite}/runs`, undefined, { token: 'wrong' }));
    await refusal(401, rest('POST', `/${suite}/runs`, {}, { token: null }));
    await refusal(413, rest('POST', `/${suite}/runs`, '{}'.padEnd(2 ** 20 + 1)), '1 MiB');
    expect(await answer(200, rest('GET', '/admin/api-keys'))).toEqual({ items: [] });
  } finally {
    await server.stop();
  }
  expect(server.output.stdout).not.toMatch(/token|secret/i);
  expect(existsSync(dataDir)).toBe(false);
}

test('each setting has a variable', () =>
  expectSettingsToHold('by_variable', [], {
    LNTQ_HOST: 'localhost',
    LNTQ_DATA_DIR: dataDir,
    LNTQ_DATABASE_URL: database.url,
    LNTQ_SCHEMAS: schemasWith('by_variable'),
    LNTQ_PUBLIC_READS: 'true',
    LNTQ_MAX_REPORT_MIB: '1',
  }));

test('each setting has a flag, which wins over its variable', () =>
  expectSettingsToHold(
    'by_flag',
    [
      ...['--host', 'localhost', '--database-url', database.url],
      ...['--schemas', schemasWith('by_flag'), '--public-reads', '--max-report-mib', '1'],
    ],
    {
      LNTQ_PORT: 'bad',
      LNTQ_HOST: '127.0.0.1',
      LNTQ_DATABASE_URL: 'bad',
      LNTQ_SCHEMAS: join(folder, 'missing'),
      LNTQ_PUBLIC_READS: 'false',
      LNTQ_MAX_REPORT_MIB: '2',
    },
  ));

test.concurrent.each<[string[], object, string[]]>([
  [['--port', '65536'], {}, ['--port', '65536', '0 to 65535']],
  [[], { LNTQ_PORT: '80a' }, ['LNTQ_PORT', '80a']],
  [['--host', ''], {}, ['--host']],
  [['--max-report-mib', '0'], {}, ['--max-report-mib']],
  [[], { LNTQ_PUBLIC_READS: 'maybe' }, ['LNTQ_PUBLIC_READS', 'maybe']],
  [['--database-url', 'mysql://me:secret@127.0.0.1/db'], {}, ['--database-url', 'postgresql://']],
  [[], { LNTQ_ADMIN_TOKEN: 'a secret' }, ['LNTQ_ADMIN_TOKEN']],
  [['--colour'], {}, ['--colour']],
])('serve %j with %j is wrong usage', async (flags, env, words) => {
  expect(await expectOneLine(2, serve(flags, env), ...words)).not.toContain('secret');
});

test('lntq key create needs a known scope', async () => {
  const args = ['key', 'create', '--data-dir', dataDir, '--name', 'bot', '--scope', 'root'];
  await expectOneLine(2, runCli(args), 'root', 'triage');
});

test('a missing schemas folder gets one line', async () => {
  await expectOneLine(1, serve(['--schemas', join(folder, 'missing')]), 'missing');
});

test('a taken port gets one line, and uses up no first token', async () => {
  const taken = createServer();
  await once(taken.listen(0, '127.0.0.1'), 'listening');
  const port = String((taken.address() as AddressInfo).port);
  const env = { LNTQ_PORT: port, LNTQ_DATABASE_URL: database.url };
  await expectOneLine(1, serve([], env), port, 'taken').finally(() => taken.close());
  const { stdout } = await runCli(['key', 'list', '--database-url', database.url]);
  expect(stdout).toMatch(/^PREFIX.*\n$/);
});

test('a database that cannot be reached gets one line, without its password', async () => {
  const url = database.url.replace('@', ':secret@');
  await database.goAway();
  const lines = await Promise.all([
    expectOneLine(1, serve(['--database-url', url]), 'Cannot connect to the database', 'ECONNREFUSED'),
    expectOneLine(1, serve(['--database-url', url.replace('127.0.0.1:', '127.0.0.1:x')]), 'URL'),
  ]);
  expect(lines.join()).not.toContain('secret');
});
