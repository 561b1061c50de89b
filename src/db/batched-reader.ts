import DataLoader from 'dataloader';
import type { Database } from './client.js';
import type { Sql } from './sql.js';

/** Runs a SELECT. Numbers among its parameters must be integers, and strings text or cast from it. */
export type Reader = <Row>(statement: Sql) => Promise<Row[]>;

/**
 * Sends the SELECTs of one tick that differ only in their numbers and strings as one statement. So the runs
 * of each of 100 machines, each list with its own limit, cost one statement and need no SQL of their own.
 */
export function createBatchedReader(db: Database): Reader {
  const loaders = new Map<string, DataLoader<Sql, unknown[]>>();
  return <Row>(statement: Sql) => {
    const shape = statement.text + JSON.stringify(statement.values.map((value) => typeOf(value) ?? [value]));
    let loader = loaders.get(shape);
    if (!loader) {
      loader = new DataLoader((batch) => readTogether(db, batch), { cache: false });
      loaders.set(shape, loader);
    }
    return loader.load(statement) as Promise<Row[]>;
  };
}

function typeOf(value: unknown): string | undefined {
  if (typeof value === 'number') return 'int';
  return typeof value === 'string' ? 'text' : undefined;
}

async function readTogether(db: Database, batch: readonly Sql[]): Promise<unknown[][]> {
  const [model] = batch;
  if (!model) return [];
  const varies = model.values.map(
    (value, i) => typeOf(value) !== undefined && batch.some(({ values }) => values[i] !== value),
  );
  if (!varies.includes(true)) {
    const rows = await db.query(model);
    return batch.map(() => rows);
  }

  const placeholder = (i: number): string => `$${i + 1}`;
  const varying = [...varies.keys()].filter((i) => varies[i]);
  const arrays = varying.map((i) => `${placeholder(i)}::${String(typeOf(model.values[i]))}[]`);
  const body = model.strings.reduce(
    (text, part, i) => text + (varies[i - 1] ? `batch.p${i - 1}` : placeholder(i - 1)) + part,
  );
  const rows = await db.query<{ batchItem: number }>({
    text: `SELECT batch.item::int AS "batchItem", found.*
      FROM unnest(${arrays.join()}) WITH ORDINALITY batch(${varying.map((i) => `p${i}`).join()}, item)
      CROSS JOIN LATERAL (${body}) found`,
    values: model.values.map((value, i) => (varies[i] ? batch.map(({ values }) => values[i]) : value)),
  });

  const results = batch.map((): unknown[] => []);
  for (const row of rows) results[row.batchItem - 1]?.push(row);
  return results;
}
