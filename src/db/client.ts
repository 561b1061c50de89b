import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { isDeadlock } from './errors.js';
import { createEventFeed, type EventFeed } from './event-feed.js';
import { type Prisma, PrismaClient } from './generated/client.js';
import type { Statement } from './prepared.js';

export type Transaction = Prisma.TransactionClient;

export interface Database {
  pool: pg.Pool;
  prisma: PrismaClient;
  events: EventFeed;
  /** Runs one statement on the driver itself, which decodes long results faster than Prisma. */
  query: <Row>(statement: Statement) => Promise<Row[]>;
  /** `work` must use only the transaction: waiting for a second connection can exhaust the pool. */
  transaction: <T>(work: (tx: Transaction) => Promise<T>) => Promise<T>;
  close: () => Promise<void>;
}

const CONNECTION_WAIT_MS = 30_000;
// Deleting years of history is one transaction.
const TRANSACTION_TIMEOUT_MS = 6 * 3_600_000;
const DEADLOCK_RETRIES = 3;

export function connect(url: string): Database {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, BigInt);

  const pool = new pg.Pool({
    connectionString: url,
    connectionTimeoutMillis: CONNECTION_WAIT_MS,
    application_name: 'lntq',
    // Compiling a statement takes longer than any page does. Prisma assumes UTC.
    options: '-c jit=off -c timezone=UTC',
  });
  // The pool drops an idle connection that breaks, and the next request reports any lasting fault.
  pool.on('error', () => undefined);

  const prisma = new PrismaClient({
    adapter: new PrismaPg(pool),
    transactionOptions: { maxWait: CONNECTION_WAIT_MS, timeout: TRANSACTION_TIMEOUT_MS },
  });

  const events = createEventFeed(pool.options);

  return {
    pool,
    prisma,
    events,
    async query<Row>({ name, text, values }: Statement) {
      return (await pool.query({ name, text, values, types })).rows as Row[];
    },
    async transaction(work) {
      for (let retries = DEADLOCK_RETRIES; ; retries--) {
        try {
          return await prisma.$transaction(work);
        } catch (error) {
          if (retries === 0 || !isDeadlock(error)) throw error;
        }
      }
    },
    async close() {
      await events.close();
      await prisma.$disconnect();
      await pool.end();
    },
  };
}
