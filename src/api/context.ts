import { createBatchedReader, type Reader } from '../db/batched-reader.js';
import type { Database } from '../db/client.js';
import type { Scope } from '../db/generated/enums.js';
import type { CursorCodec } from '../db/paging/cursor.js';
import type { Budget } from './budget/budget.js';

export interface Caller {
  /** What the caller may do, if anything. */
  scope: Scope | null;
  /** The state of the bearer token that came with the request. */
  token: 'valid' | 'invalid' | 'empty' | 'absent';
  /** When its key stops working. With an invalid token, when it did. */
  expiresAt?: Date;
  /** The names of the only suites that it may change. Absent for a caller that is not limited. */
  ownSuites?: readonly string[];
  /** The names of the only suites that exist for it. Absent also when anyone may read. */
  visibleSuites?: readonly string[];
  /** For the log. */
  keyName?: string;
}

/** What a service needs to serve one request. */
export interface Context {
  db: Database;
  read: Reader;
  /** What `read` and the loaders draw on. Background jobs and REST's writes have no limits, and so none. */
  budget?: Budget;
  cursors: CursorCodec;
  caller: Caller;
  /** For how long a removed run can be restored. */
  trashDays: number;
  /** Headers that a REST resolver wants on its response. */
  responseHeaders: Record<string, string>;
}

export function createContext(
  { db, cursors, trashDays }: Pick<Context, 'db' | 'cursors' | 'trashDays'>,
  caller: Caller,
): Context {
  return { db, read: createBatchedReader(db), cursors, caller, trashDays, responseHeaders: {} };
}

export function withBudget(context: Context, budget: Budget): Context {
  return { ...context, budget, read: createBatchedReader(context.db, budget) };
}

/** For the command line and start-up, which hold the database itself and so need no key. */
export const OPERATOR: Caller = { scope: 'admin', token: 'valid' };
