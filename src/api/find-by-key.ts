import { createBatchedReader, type Reader } from '../db/batched-reader.js';
import type { Database } from '../db/client.js';
import { prepared } from '../db/prepared.js';
import type { Sql } from '../db/sql.js';
import type { Context } from './context.js';

const readers = new WeakMap<Database, Reader>();
const haveRead = new WeakSet<Context>();

/**
 * Finds one row by its key. A request's first goes in one statement with those of other requests, and so outside its budget.
 * The rest are its own, since a query may ask for thousands.
 */
export async function findByKey<Row>(context: Context, statement: Sql): Promise<Row | undefined> {
  const shared = readers.get(context.db) ?? createBatchedReader(context.db);
  readers.set(context.db, shared);
  const read = haveRead.has(context) ? context.read : shared;
  haveRead.add(context);
  return (await read<Row>(statement, prepared))[0];
}
