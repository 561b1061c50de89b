import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { createConnector } from '../../../src/db/connection/connector.js';
import { spawnWatched, type Watched } from '../../../src/db/embedded/watched.js';
import { expectOneLine } from '../../cli/support.js';
import { serveOn } from '../../support/database.js';
import { runCli } from '../../support/server.js';
import { makeSuite, report } from '../../support/suite.js';
import { eventually, expectSetupError, query } from '../support.js';
import { type Cluster, freePort, startCluster } from './cluster.js';

let cluster: Cluster;

beforeAll(async () => {
  cluster = await startCluster([
    'hostssl all tls_only 127.0.0.1/32 trust',
    'hostnossl all plain_only 127.0.0.1/32 trust',
    'hostssl all certified 127.0.0.1/32 cert',
    'host all lntq 127.0.0.1/32 trust',
  ]);
  for (const role of ['tls_only', 'plain_only', 'certified']) await cluster.sql(`CREATE ROLE ${role} LOGIN`);
  await cluster.sql('CREATE DATABASE secure OWNER tls_only');
  cluster.certify('root', 'root');
  cluster.certify('other', 'other');
  cluster.certify('server', 'localhost', 'root');
  cluster.certify('client', 'certified', 'root');
  cluster.openssl('pkey -in client.key -aes256 -passout pass:sesame -out locked.key');
  writeFileSync(cluster.file('index'), '');
  writeFileSync(
    cluster.file('ca.cnf'),
    '[ca]\ndefault_ca = own\n[own]\ndatabase = index\ndefault_md = sha256',
  );
  const authority = 'ca -config ca.cnf -cert root.crt -keyfile root.key';
  cluster.openssl(`${authority} -revoke server.crt`);
  cluster.openssl(`${authority} -gencrl -crldays 1 -out revoked.crl`);
  await cluster.configure('ssl_ca_file', 'root.crt');
  await cluster.configure('ssl', 'on');
});

afterAll(() => cluster.stop());

async function isEncrypted(url: string) {
  const pool = (await createConnector(url)).createPool({});
  const { rows } = await pool.query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()');
  await pool.end();
  return rows[0].ssl;
}

describe('TLS', () => {
  const urlOf = (role: string, parameters: string) =>
    cluster.urlOf(role, 'postgres', parameters.replace(/\w+\.(crt|key|crl)/g, cluster.file));

  afterEach(() => {
    delete process.env.PGSSLMODE;
    delete process.env.PGSSLROOTCERT;
  });

  // The server's certificate is for localhost, and is reached as 127.0.0.1.
  test.each([
    ['lntq', '', true],
    ['lntq', 'sslmode=disable', false],
    ['lntq', 'sslmode=allow', false],
    ['tls_only', 'sslmode=allow', true],
    ['lntq', 'sslmode=prefer', true],
    ['plain_only', 'sslmode=prefer', false],
    ['lntq', 'sslmode=prefer&sslrootcert=other.crt', false],
    ['lntq', 'sslmode=require', true],
    ['lntq', 'sslmode=require&sslrootcert=root.crt', true],
    ['lntq', 'sslmode=verify-ca&sslrootcert=root.crt', true],
    ['lntq', 'sslmode=verify-full&sslrootcert=root.crt&host=localhost', true],
    ['certified', 'sslmode=require&sslcert=client.crt&sslkey=client.key', true],
    ['certified', 'sslcert=client.crt&sslkey=locked.key&sslpassword=sesame', true],
    ['lntq', 'ssl=true', true],
    ['lntq', 'sslmode=no-verify', true],
  ])('%s with "%s" connects, encrypted: %s', async (role, parameters, expected) => {
    expect(await isEncrypted(urlOf(role, parameters))).toBe(expected);
  });

  test.each([
    ['tls_only', 'sslmode=disable', 'no encryption'],
    ['plain_only', 'sslmode=require', 'pg_hba.conf'],
    ['lntq', 'sslmode=require&sslrootcert=other.crt', 'certificate'],
    ['lntq', 'sslrootcert=other.crt', 'certificate'],
    ['lntq', 'sslmode=verify-ca', 'certificate'],
    ['lntq', 'sslmode=verify-ca&sslrootcert=other.crt', 'certificate'],
    ['lntq', 'sslmode=verify-full&sslrootcert=root.crt', '127.0.0.1'],
    ['lntq', 'sslmode=verify-ca&sslrootcert=root.crt&sslcrl=revoked.crl', 'revoked'],
    ['lntq', 'sslrootcert=system&host=localhost', 'certificate'],
    ['lntq', 'sslrootcert=system&sslmode=require', 'needs sslmode=verify-full'],
    ['lntq', 'sslmode=require&sslrootcert=missing.crt', 'no such file'],
    ['lntq', 'sslmode=required', 'must be disable, allow'],
  ])('%s with "%s" is refused', (role, parameters, reason) =>
    expectSetupError(createConnector(urlOf(role, parameters)), reason),
  );

  test('the environment counts where the URL is silent, and a socket is never encrypted', async () => {
    process.env.PGSSLMODE = 'verify-ca';
    process.env.PGSSLROOTCERT = cluster.file('other.crt');
    await expectSetupError(createConnector(urlOf('lntq', '')), 'certificate');
    expect(await isEncrypted(urlOf('lntq', 'sslrootcert=root.crt'))).toBe(true);
    expect(await isEncrypted(urlOf('lntq', 'sslmode=disable'))).toBe(false);
    expect(await isEncrypted(cluster.socketUrl())).toBe(false);
  });

  test('the server, a backup and "lntq key" take sslmode=require, and warn of nothing', async () => {
    const url = cluster.urlOf('tls_only', 'secure', 'sslmode=require');
    const server = await serveOn({ url }, ['--log-level', 'warn']);
    const suite = await makeSuite({}, server.client);
    await suite.submit(report('1'));
    await suite.examined();
    expect(
      await Promise.all([
        server.stop(),
        runCli(['key', 'list', '--database-url', url]),
        runCli(['backup', cluster.file('secure.lntq'), '--database-url', url]),
      ]),
    ).toMatchObject([
      { status: 0, stderr: '' },
      { status: 0, stderr: '' },
      { status: 0, stderr: expect.stringMatching(/^Wrote .*\n$/) },
    ]);
  });

  test('verify-full takes a certificate whose common name is the IP address', async () => {
    cluster.certify('numeric', '127.0.0.1', 'root');
    await cluster.configure('ssl_key_file', 'numeric.key');
    await cluster.configure('ssl_cert_file', 'numeric.crt');
    expect(await isEncrypted(urlOf('lntq', 'sslmode=verify-full&sslrootcert=root.crt'))).toBe(true);
  });

  test('a server without it is refused only where it is required', async () => {
    await cluster.configure('ssl', 'off');
    expect(await isEncrypted(urlOf('lntq', 'sslmode=prefer'))).toBe(false);
    await expectSetupError(createConnector(urlOf('lntq', 'sslmode=require')), 'does not support SSL');
  });
});

const pgbouncer = [...process.env.PATH!.split(delimiter), '/usr/sbin']
  .map((folder) => join(folder, 'pgbouncer'))
  .find(existsSync);
if (!pgbouncer) {
  if (process.env.CI) throw new Error('PgBouncer is not installed');
  process.stderr.write('PgBouncer is not installed, so the tests of poolers are skipped.\n');
}

(pgbouncer ? describe : describe.skip)('PgBouncer', () => {
  const poolers: Watched[] = [];
  afterAll(() => Promise.all(poolers.map((pooler) => pooler.stop())));

  async function startPooler(...settings: string[]) {
    const port = await freePort();
    const [config, users] = [cluster.file(`${port}.ini`), cluster.file('users')];
    writeFileSync(users, '"lntq" ""\n');
    writeFileSync(
      config,
      [
        `[databases]\n* = host=127.0.0.1 port=${cluster.port}`,
        `[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =`,
        `auth_type = trust\nauth_file = ${users}`,
        ...settings,
      ].join('\n'),
    );
    poolers.push(spawnWatched([...cluster.prefix, pgbouncer!, config], cluster.file(`${port}.log`)));
    const url = `postgresql://lntq@127.0.0.1:${port}/postgres`;
    // Several at once, so that it has several connections to lend.
    await eventually(() => Promise.all([1, 2, 3].map(() => query(url, 'SELECT pg_sleep(0.05)'))));
    return url;
  }

  test.each([
    ['pool_mode = transaction'],
    ['pool_mode = transaction\nserver_round_robin = 1'],
    ['pool_mode = statement'],
  ])('with %j is refused, and its connections are left as they were', async (settings) => {
    const url = await startPooler(settings);
    await expectSetupError(createConnector(url), 'pooler in transaction mode');
    expect(
      await query(url, `SELECT name FROM pg_settings WHERE source = 'session' AND name = 'jit'`),
    ).toEqual([]);
  });

  test('in transaction mode stops the start with one line', async () => {
    const url = await startPooler('pool_mode = transaction');
    await expectOneLine(1, runCli(['serve', '--port', '0', '--database-url', url]), 'pool_mode to session');
  });

  test('in session mode serves', async () => {
    const server = await serveOn({ url: await startPooler('pool_mode = session') });
    try {
      const suite = await makeSuite({}, server.client);
      await suite.submit(report('1'));
      await suite.examined();
      expect(await suite.all('/runs')).toHaveLength(1);
    } finally {
      await server.stop();
    }
  });
});
