import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { CONNECTION_WAIT_MS } from './connection/address.js';
import type { Connector } from './connection/connector.js';
import type { Installation } from './connection/installation.js';
import { isDeadlock, isDiskFull, isReadOnly } from './errors.js';
import { createEventFeed, type EventFeed } from './events/feed.js';
import { type Prisma, PrismaClient } from './generated/client.js';
import { sharing } from './look-up.js';
import type { Meter } from './meter.js';
import { queryMetered } from './metered-query.js';
import { refuseSecondDriver } from './one-driver.js';
import type { Statement } from './prepared.js';

export type Transaction = Prisma.TransactionClient & { installation: Installation };

export interface Database {
  connector: Connector;
  /** For upkeep, such as migrations and jobs' locks. It has no statement timeout. */
  pool: pg.Pool;
  /** Behind `prisma`, `query` and `transaction`. */
  requestPool: pg.Pool;
  prisma: PrismaClient & Transaction;
  events: EventFeed;
  /** Runs one statement on the driver itself, which decodes long results faster than Prisma. */
  query: <Row>(statement: Statement, meter?: Meter) => Promise<Row[]>;
  queryWithoutTimeout: Database['query'];
  /** For a statement that many requests send alike. They share its rows. */
  lookUp: <Row>(statement: Statement) => Promise<Row[]>;
  /**
   * `work` must use only the transaction: waiting for a second connection can exhaust the pool.
   * It has no statement timeout, as a write may be long or wait for another.
   */
  transaction: <T>(work: (tx: Transaction) => Promise<T>) => Promise<T>;
  close: () => Promise<void>;
}

export interface Limits {
  /** How many connections requests share. A command needs only one. */
  poolSize?: number;
  statementTimeoutMs?: number;
}

// Each examination that is under way keeps one for its lock, and they need one more to read through.
const MIN_UPKEEP_CONNECTIONS = 4;
// Deleting years of history is one transaction.
const TRANSACTION_TIMEOUT_MS = 6 * 3_600_000;
const DEADLOCK_RETRIES = 3;

export function connect(
  connector: Connector,
  { poolSize = 1, statementTimeoutMs = 0 }: Limits = {},
): Database {
  refuseSecondDriver();
  const { installation } = connector;
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, BigInt);

  const pool = connector.createPool({ max: Math.max(poolSize, MIN_UPKEEP_CONNECTIONS) });
  const requestPool = connector.createPool(
    { max: poolSize },
    { statement_timeout: String(statementTimeoutMs) },
  );
  const queryOn =
    (source: pg.Pool): Database['query'] =>
    async <Row>({ name, text, values }: Statement, meter?: Meter) => {
      const config = { name, text, values, types };
      const pending = meter?.admit(() => queryMetered(source, config, meter)) ?? source.query(config);
      return (await pending).rows as Row[];
    };

  const prisma = new PrismaClient({
    // Prisma puts the name between quotes as it is.
    adapter: new PrismaPg(requestPool, { schema: installation.schema.replaceAll('"', '""') }),
    transactionOptions: { maxWait: CONNECTION_WAIT_MS, timeout: TRANSACTION_TIMEOUT_MS },
  });

  const events = createEventFeed(connector);

  return {
    connector,
    pool,
    requestPool,
    prisma: Object.assign(prisma, { installation }),
    events,
    query: queryOn(requestPool),
    queryWithoutTimeout: queryOn(pool),
    lookUp: sharing(queryOn(requestPool)),
    async transaction(work) {
      for (let retries = DEADLOCK_RETRIES; ; retries--) {
        try {
          return await prisma.$transaction(async (tx) => {
            if (statementTimeoutMs > 0) await tx.$executeRaw`SET LOCAL statement_timeout = 0`;
            return work(Object.assign(tx, { installation }));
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

/** For a write that a read makes on the side, such as to a cache. The read goes on if the database takes none. */
export async function writeIfAble(db: Database, statement: Statement): Promise<void> {
  if (db.connector.isReadOnly()) return;
  await db.query(statement).catch((error: unknown) => {
    if (!isReadOnly(error) && !isDiskFull(error)) throw error;
  });
}
