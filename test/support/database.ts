import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import pg from 'pg';
import { PREAMBLE } from '../../src/db/connection/session.js';
import { attachEmbedded } from '../../src/db/embedded/index.js';
import { clientOf } from './client.js';
import { createDatabase } from './postgres.js';
import { startServer } from './server.js';
import { unique } from './suite.js';

/** The shared server's database: on the server that LNTQ_TEST_DATABASE_URL names, or else embedded. */
export async function sharedDatabase() {
  const url = process.env.TEST_DATABASE_URL;
  return url ? { url, stop: async () => undefined } : attachEmbedded(process.env.TEST_DATA_DIR!);
}

/**
 * An empty database for `--database-url`, behind a proxy that sees each statement and can go away. It lies in the
 * shared server's PostgreSQL, which saves making a cluster, and is removed when the tests end.
 */
export async function makeDatabase() {
  const postgres = await sharedDatabase();
  const name = unique(process.env.TEST_DATABASE_PREFIX!);
  const target = new pg.Client(await createDatabase(postgres.url, name));
  const login = [target.user, target.password]
    .flatMap((part) => (part ? encodeURIComponent(part) : []))
    .join(':');

  const sockets = new Set<Socket>();
  const statements: string[] = [];
  const proxy = createServer({ noDelay: true }, (client) => {
    const server = target.host.startsWith('/')
      ? connect(join(target.host, `.s.PGSQL.${target.port}`))
      : connect({ host: target.host, port: target.port, noDelay: true });
    for (const [from, to] of [
      [client, server],
      [server, client],
    ] as const) {
      sockets.add(from);
      from.on('error', () => undefined).pipe(to);
      from.on('close', () => sockets.delete(from) && to.destroy());
    }
    client.on('data', statementReader(statements));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const { port } = proxy.address() as AddressInfo;

  async function goAway() {
    for (const socket of sockets) socket.destroy();
    if (proxy.listening) await once(proxy.close(), 'close');
  }

  return {
    url: `postgresql://${login}@127.0.0.1:${port}/${name}?sslmode=disable`,
    /** The statements that are run while `work` does, BEGIN and COMMIT included. */
    async statementsOf(work: () => Promise<unknown>) {
      const start = statements.length;
      await work();
      return statements.slice(start);
    },
    goAway,
    comeBack: () => once(proxy.listen(port, '127.0.0.1'), 'listening'),
    close: () => goAway().then(postgres.stop),
  };
}

export type TestDatabase = Awaited<ReturnType<typeof makeDatabase>>;

/** Reads a client's side of PostgreSQL's protocol, where a message is its type, its length and its body. */
function statementReader(statements: string[]) {
  let pending = Buffer.alloc(0);
  // The first message has no type.
  let typeBytes = 0;
  const parsed = new Map<string, string>();
  return (chunk: Buffer) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= typeBytes + 4) {
      const end = typeBytes + pending.readInt32BE(typeBytes);
      if (pending.length < end) return;
      const type = pending.toString('latin1', 0, typeBytes);
      const strings = () => pending.toString('utf8', 5, end).split('\0') as [string, string];
      // A new connection's settings are no part of the request that happened to need it.
      if (type === 'Q' && !strings()[0].startsWith(PREAMBLE)) statements.push(strings()[0]);
      if (type === 'P') parsed.set(strings()[0], strings()[1]);
      if (type === 'B') statements.push(parsed.get(strings()[1])!);
      pending = pending.subarray(end);
      typeBytes = 1;
    }
  };
}

/** Starts a server on this database, and gives an admin's client of it. */
export async function serveOn(database: { url: string }, flags: string[] = [], env = {}) {
  const token = unique('token');
  const server = await startServer(['--database-url', database.url, ...flags], {
    LNTQ_ADMIN_TOKEN: token,
    ...env,
  });
  return { ...server, client: clientOf(server.url, token) };
}
