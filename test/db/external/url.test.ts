import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { connectTo, readAddress } from '../../../src/db/connection/address.js';
import { expectOneLine } from '../../cli/support.js';
import { runCli } from '../../support/server.js';
import { expectSetupError } from '../support.js';
import { type Cluster, startCluster } from './cluster.js';

// Reading an address opens no connection, so these hosts are never looked up.
test.each([
  ['me:p@ss/w%rd@db.invalid/lntq', 'percent-encoded'],
  ['me:p@ss/word@db.invalid:5432', 'percent-encoded'],
  ['me:12/word@db.invalid/lntq', 'percent-encoded'],
  ['me:pass/word@db.invalid', 'percent-encoded'],
  ['me:p@ss?word@db.invalid/lntq', 'percent-encoded'],
  ['me:pass?word=1@db.invalid/lntq', 'percent-encoded'],
  ['me:#word@db.invalid/lntq', 'percent-encoded'],
  ['me:a,b/word@db.invalid', 'percent-encoded'],
  ['me:w%rd@[::1]/lntq', 'percent-encoded'],
  ['me:word%ff@db.invalid/lntq', 'percent-encoded'],
  ['me:word@a.invalid:5432,b.invalid:5432/lntq', 'takes only one'],
  ['me:word@a.invalid,b.invalid/lntq', 'takes only one'],
  ['me:word@/lntq?host=a.invalid,b.invalid', 'takes only one'],
  ['me:word@db.invalid:99999/lntq', 'no valid host and port'],
  ['me:word/lntq', 'no valid host and port'],
])('%s is refused unread: %s', (address, words) => {
  const read = () => readAddress(`postgresql://${address}`, 'test');
  expect(read).toThrow(words);
  expect(read).not.toThrow(/\bword|w%rd|invalid/);
});

const METHODS = ['scram-sha-256', 'md5', 'password'];
let cluster: Cluster;

beforeAll(async () => {
  cluster = await startCluster([
    ...METHODS.map((method) => `host all "${method}" 127.0.0.1/32 ${method}`),
    'host all all 127.0.0.1/32 scram-sha-256',
  ]);
  await cluster.sql(`CREATE ROLE "scram-sha-256" LOGIN PASSWORD 'p@ss/w%rd';
    CREATE ROLE "me@home" LOGIN PASSWORD 'p@s, w%rd'; CREATE ROLE password LOGIN PASSWORD 'a%41';
    SET password_encryption = md5; CREATE ROLE md5 LOGIN PASSWORD 'word'`);
  await cluster.sql('CREATE DATABASE "a@b"');
});

afterAll(() => cluster.stop());

const urlOf = (login: string, rest = 'postgres') => `postgresql://${login}@127.0.0.1:${cluster.port}/${rest}`;
const connect = (url: string) => connectTo(readAddress(url, 'test'));

test.each([
  ['scram-sha-256:p%40ss%2Fw%25rd', 'postgres?'],
  ['me@home:p@s, w%rd', 'postgres?'],
  ['md5:word', 'a@b?'],
  ['', 'postgres?user=md5&password=word&application_name=a@b/c&'],
])('%s at %s connects, and its parameters count', async (login, rest) => {
  const { client } = await connect(urlOf(login, `${rest}options=-cwork_mem%3D7MB`));
  const { rows } = await client.query('SHOW work_mem').finally(() => client.end());
  expect(rows).toEqual([{ work_mem: '7MB' }]);
});

test.each(METHODS)('a missing password is named under %s', (method) =>
  expectSetupError(connect(urlOf(method)), 'asks for a password, and none was given'),
);

test('a refused password with a % gets a hint', () =>
  expectSetupError(connect(urlOf('password:a%41')), 'write that as %25'));

test('a failure does not quote what may be the rest of a password', async () => {
  const exit = runCli(['key', 'list', '--database-url', urlOf('md5:word', 'sesame@db.invalid')]);
  await expectOneLine(1, exit, 'percent-encoded');
  expect((await exit).stderr).not.toContain('sesame');
});
