import DataLoader from 'dataloader';
import type { Database } from './client.js';
import { afford, batchOptions, type Meter } from './meter.js';
import type { Statement } from './prepared.js';
import type { Sql } from './sql.js';

/**
 * Runs a SELECT. Numbers among its parameters must be integers, and strings text or cast from it. One that finds rows by
 * key may be given `prepared`.
 */
export type Reader = <Row>(statement: Sql, prepare?: Prepare) => Promise<Row[]>;

type Prepare = (statement: Statement) => Statement;

/**
 * Sends the SELECTs of one tick that differ only in their numbers and strings as one statement. So the runs
 * of each of 100 machines, each list with its own limit, cost one statement and need no SQL of their own.
 */
export function createBatchedReader(db: Database, meter?: Meter): Reader {
  const loaders = new Map<string, DataLoader<Sql, unknown[]>>();
  return async <Row>(statement: Sql, prepare?: Prepare) => {
    const shape = statement.text + JSON.stringify(statement.values.map((value) => typeOf(value) ?? [value]));
    let loader = loaders.get(shape);
    if (!loader) {
      loader = new DataLoader((batch) => readOnceEach(db, meter, batch, prepare), batchOptions(meter));
      loaders.set(shape, loader);
    }
    const rows = await loader.load(statement);
    await afford(meter, rows.length);
    return rows as Row[];
  };
}

function typeOf(value: unknown): string | undefined {
  if (typeof value === 'number') return 'int';
  return typeof value === 'string' ? 'text' : undefined;
}

/** Statements that are the same share their rows. */
async function readOnceEach(
  db: Database,
  meter: Meter | undefined,
  batch: readonly Sql[],
  prepare?: Prepare,
): Promise<unknown[][]> {
  const [first] = batch;
  if (first && batch.length === 1) return [await db.query(prepare?.(first) ?? first, meter)];
  const keys = batch.map(({ values }) => JSON.stringify(values.filter(typeOf)));
  const distinct = new Map(batch.map((statement, i) => [keys[i], statement]));
  const results = await readTogether(db, meter, [...distinct.values()], prepare);
  const rowsByKey = new Map([...distinct.keys()].map((key, i) => [key, results[i]]));
  return keys.map((key) => rowsByKey.get(key) ?? []);
}

async function readTogether(
  db: Database,
  meter: Meter | undefined,
  batch: readonly Sql[],
  prepare: Prepare = (statement) => statement,
): Promise<unknown[][]> {
  const [model] = batch;
  if (!model) return [];
  const varies = model.values.map(
    (value, i) => typeOf(value) !== undefined && batch.some(({ values }) => values[i] !== value),
  );
  if (!varies.includes(true)) return [await db.query(prepare(model), meter)];

  const placeholder = (i: number): string => `$${i + 1}`;
  const varying = [...varies.keys()].filter((i) => varies[i]);
  const arrays = varying.map((i) => `${placeholder(i)}::${String(typeOf(model.values[i]))}[]`);
  const body = model.strings.reduce(
    (text, part, i) => text + (varies[i - 1] ? `batch.p${i - 1}` : placeholder(i - 1)) + part,
  );
  const rows = await db.query<{ batchItem: number }>(
    prepare({
      text: `SELECT batch.item::int AS "batchItem", found.*
      FROM unnest(${arrays.join()}) WITH ORDINALITY batch(${varying.map((i) => `p${i}`).join()}, item)
      CROSS JOIN LATERAL (${body}) found`,
      values: model.values.map((value, i) => (varies[i] ? batch.map(({ values }) => values[i]) : value)),
    }),
    meter,
  );

  const results = batch.map((): unknown[] => []);
  for (const row of rows) results[row.batchItem - 1]?.push(row);
  return results;
}
