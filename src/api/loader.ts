import { createContextCache } from '@pothos/core';
import DataLoader from 'dataloader';
import { batchOptions } from '../db/meter.js';
import { prepared } from '../db/prepared.js';
import { sql, type Sql } from '../db/sql.js';
import type { Context } from './context.js';
import { notFound } from './errors.js';

// Prisma sends a parameter for each id, and fails near 32,767 of them.
const MAX_IDS = 30_000;

/** One value for each request, made when it is first wanted. */
export const perRequest: <T extends object>(create: (context: Context) => T) => (context: Context) => T =
  createContextCache;

export interface Loader<Row> {
  (context: Context, id: number): Promise<Row>;
  /** For a caller that can do without a row that has just been deleted. */
  orNull: (context: Context, id: number) => Promise<Row | null>;
}

/**
 * Follows a foreign key, with one statement for all the ids that a request asks for together. Nothing is
 * cached, so a mutation never leaves a stale row behind for the next one.
 */
export function loaderOf<Row extends { id: number }>(
  noun: string,
  find: (context: Context, where: { id: { in: number[] } }) => Promise<Row[]>,
): Loader<Row> {
  async function loadAll(context: Context, ids: readonly number[]): Promise<(Row | null)[]> {
    const rows = await find(context, { id: { in: [...new Set(ids)] } });
    const byId = new Map(rows.map((row) => [row.id, row]));
    return ids.map((id) => byId.get(id) ?? null);
  }
  const loaderFor = perRequest(
    (context) =>
      new DataLoader((ids: readonly number[]) => loadAll(context, ids), {
        ...batchOptions(context.budget),
        maxBatchSize: MAX_IDS,
      }),
  );

  const orNull = (context: Context, id: number): Promise<Row | null> => loaderFor(context).load(id);
  const load = async (context: Context, id: number): Promise<Row> => {
    const row = await orNull(context, id);
    if (!row) throw notFound(`The ${noun} was deleted while it was being read`);
    return row;
  };
  return Object.assign(load, { orNull });
}

/** A loader's `find` in SQL, which is quicker to decode than Prisma's and counts against the budget. */
export function rowsById<Row>(
  columns: Sql,
  table: Sql,
): (context: Context, where: { id: { in: number[] } }) => Promise<Row[]> {
  return ({ db, budget }, { id }) =>
    db.query<Row>(prepared(sql`SELECT ${columns} FROM ${table} WHERE id = ANY(${id.in}::int[])`), budget);
}
