import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, chownSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { commandPrefix } from '../../../src/db/embedded/account.js';
import { findBinaries } from '../../../src/db/embedded/binaries.js';
import { createCluster } from '../../../src/db/embedded/cluster.js';
import { layoutOf } from '../../../src/db/embedded/layout.js';
import { spawnWatched } from '../../../src/db/embedded/watched.js';
import { eventually, query, tempFolder } from '../support.js';

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A PostgreSQL on a TCP port, as an administrator might run it. The role `lntq` is its superuser. */
export async function startCluster(rules = ['host all all 127.0.0.1/32 trust']) {
  const layout = layoutOf(tempFolder());
  const [binaries, port] = [findBinaries(), await freePort()];
  mkdirSync(layout.home);
  const prefix = await commandPrefix(layout, binaries.postgres);
  await createCluster(layout, binaries, prefix);
  const file = (name: string) => join(layout.cluster, name);
  writeFileSync(file('pg_hba.conf'), ['local all all trust', ...rules].join('\n'));
  appendFileSync(file('postgresql.conf'), 'fsync = off\n');

  const flags = ['-D', layout.cluster, '-k', layout.home, '-h', '127.0.0.1', '-p', String(port)];
  const postgres = spawnWatched([...prefix, binaries.postgres, ...flags], layout.log);
  const socketUrl = (database = 'postgres') =>
    `postgresql://lntq@/${database}?host=${layout.home}&port=${port}`;
  const sql = (statement: string, database?: string) => query(socketUrl(database), statement);
  await eventually(() => sql('SELECT'));

  const openssl = (words: string) =>
    execFileSync('openssl', words.split(' '), { cwd: layout.cluster, stdio: 'pipe' });

  return {
    openssl,
    port,
    prefix,
    file,
    sql,
    socketUrl,
    urlOf: (role: string, database: string, parameters = '') =>
      `postgresql://${role}@127.0.0.1:${port}/${database}?${parameters}`,
    /** Makes NAME.crt and NAME.key in the cluster's folder, signed by ISSUER's or by itself. */
    certify(name: string, commonName: string, issuer?: string) {
      const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
      const signer = issuer ? ` -CA ${issuer}.crt -CAkey ${issuer}.key` : '';
      openssl(`req -x509 ${key}${signer} -subj /CN=${commonName} -out ${name}.crt`);
      const { uid, gid } = statSync(layout.cluster);
      chownSync(file(`${name}.key`), uid, gid);
    },
    /** Changes a setting of the whole server, and waits until new connections have it. */
    async configure(name: string, value: string) {
      await sql(`ALTER SYSTEM SET ${name} = '${value}'`);
      await sql('SELECT pg_reload_conf()');
      await eventually(async () => {
        if ((await sql(`SHOW ${name}`))[0][name] !== value) throw new Error(`${name} is not ${value}`);
      });
    },
    async stop() {
      await postgres.stop();
      rmSync(layout.dataDir, { recursive: true });
    },
  };
}

export type Cluster = Awaited<ReturnType<typeof startCluster>>;
