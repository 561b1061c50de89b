// Release 46c122a kept its data in `public`, whatever other schema the settings mentioned.
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { scratchFolder } from '../../cli/support.js';
import { answer } from '../../support/client.js';
import { serveOn } from '../../support/database.js';
import { databaseOf, readRecord } from '../../support/releases.js';
import { runCli } from '../../support/server.js';
import { query } from '../support.js';

const RELEASE = '46c122a';
const WARNING = /lntq is using the schema 'public'/;

const { tokens } = JSON.parse(readRecord(RELEASE, 'answers.json.gz'));
const archive = join(scratchFolder(), 'release.lntq');
const database = await databaseOf(RELEASE);
afterAll(database.close);
await query(database.url, 'CREATE SCHEMA foo; CREATE SCHEMA beside');

const withPath = (path: string) => `${database.url}&options=-csearch_path%3D${path}`;
const listKeys = (url: string, env = {}) => runCli(['key', 'list', '--database-url', url], env);
const RELEASES_KEY = expect.stringContaining(tokens.read.slice(0, 8));

test('backup and serve find its data with those settings, before and after the upgrade', async () => {
  // All three at once, as any one of them that was obeyed would lead to the empty schema.
  const url = `${withPath('foo,public')}&schema=foo`;
  const env = { PGOPTIONS: '-c search_path=foo' };
  for (let start = 0; start < 2; start++) {
    const backup = await runCli(['backup', archive, '--database-url', url], env);
    expect(backup).toMatchObject({ status: 0, stderr: expect.stringMatching(WARNING) });
    const server = await serveOn({ url }, [], env);
    await answer(
      200,
      server.client.rest('GET', '/app/machines/x86', undefined, { token: tokens.read }),
    ).finally(server.stop);
    expect(server.output.stderr).toMatch(WARNING);
  }
  expect(await query(database.url, `SELECT FROM pg_tables WHERE schemaname = 'foo'`)).toEqual([]);
});

test.each([
  ['?schema=', `${database.url}&schema=foo`, {}],
  ['PGOPTIONS', database.url, { PGOPTIONS: '-c search_path=foo' }],
  ["not in 'foo'", withPath('foo,public'), {}],
])('key finds its data, and warns of %s', async (reason, url, env) => {
  expect(await listKeys(url, env)).toEqual({
    status: 0,
    stdout: RELEASES_KEY,
    stderr: expect.stringContaining(reason),
  });
});

test('a path without public gives an installation beside it, which stays first in any path', async () => {
  const empty = { status: 0, stdout: expect.stringMatching(/^PREFIX.*\n$/), stderr: '' };
  expect(await listKeys(withPath('beside'))).toEqual(empty);
  expect(await listKeys(`${withPath('beside,public')}&schema=beside`)).toEqual(empty);
});
