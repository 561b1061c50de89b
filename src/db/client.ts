import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { isDeadlock } from './errors.js';
import { createEventFeed, type EventFeed } from './events/feed.js';
import { type Prisma, PrismaClient } from './generated/client.js';
import type { Statement } from './prepared.js';

export type Transaction = Prisma.TransactionClient;

export interface Database {
  /** For upkeep, such as migrations and jobs' locks. It has no statement timeout. */
  pool: pg.Pool;
  /** Behind `prisma`, `query` and `transaction`. */
  requestPool: pg.Pool;
  prisma: PrismaClient;
  events: EventFeed;
  /** Runs one statement on the driver itself, which decodes long results faster than Prisma. */
  query: <Row>(statement: Statement) => Promise<Row[]>;
  queryWithoutTimeout: Database['query'];
  /**
   * `work` must use only the transaction: waiting for a second connection can exhaust the pool.
   * It has no statement timeout, as a write may be long or wait for another.
   */
  transaction: <T>(work: (tx: Transaction) => Promise<T>) => Promise<T>;
  close: () => Promise<void>;
}

const CONNECTION_WAIT_MS = 30_000;
// Deleting years of history is one transaction.
const TRANSACTION_TIMEOUT_MS = 6 * 3_600_000;
const DEADLOCK_RETRIES = 3;
// A new connection takes longer than most requests do, and has prepared nothing.
const IDLE_CONNECTION_MS = 120_000;

const SESSION_SETTINGS = [
  // Compiling a statement takes longer than any page does.
  'jit=off',
  // Prisma assumes it.
  'timezone=UTC',
  // So that the locks of a host that has vanished are freed in a minute, not in hours.
  'tcp_keepalives_idle=30',
  'tcp_keepalives_interval=10',
  'tcp_keepalives_count=3',
];

function createPool(url: string, statementTimeoutMs: number): pg.Pool {
  const pool = new pg.Pool({
    connectionString: url,
    connectionTimeoutMillis: CONNECTION_WAIT_MS,
    application_name: 'lntq',
    statement_timeout: statementTimeoutMs,
    idleTimeoutMillis: IDLE_CONNECTION_MS,
    options: SESSION_SETTINGS.map((setting) => `-c ${setting}`).join(' '),
  });
  // The pool drops an idle connection that breaks, and the next request reports any lasting fault.
  return pool.on('error', () => undefined);
}

export function connect(url: string, statementTimeoutMs = 0): Database {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, BigInt);

  const pool = createPool(url, 0);
  const requestPool = createPool(url, statementTimeoutMs);
  const queryOn =
    (source: pg.Pool): Database['query'] =>
    async <Row>({ name, text, values }: Statement) =>
      (await source.query({ name, text, values, types })).rows as Row[];

  const prisma = new PrismaClient({
    adapter: new PrismaPg(requestPool),
    transactionOptions: { maxWait: CONNECTION_WAIT_MS, timeout: TRANSACTION_TIMEOUT_MS },
  });

  const events = createEventFeed(pool.options);

  return {
    pool,
    requestPool,
    prisma,
    events,
    query: queryOn(requestPool),
    queryWithoutTimeout: queryOn(pool),
    async transaction(work) {
      for (let retries = DEADLOCK_RETRIES; ; retries--) {
        try {
          return await prisma.$transaction(async (tx) => {
            if (statementTimeoutMs > 0) await tx.$executeRaw`SET LOCAL statement_timeout = 0`;
            return work(tx);
          });
        } catch (error) {
          if (retries === 0 || !isDeadlock(error)) throw error;
        }
      }
    },
    async close() {
      await events.close();
      await prisma.$disconnect();
      await Promise.all([pool.end(), requestPool.end()]);
    },
  };
}
