import pg from 'pg';
import type { Manifest, Table } from '../../formats/archive.js';
import { QUEUE_MARK } from '../connection/installation.js';

// The job queue is left out even where it shares the schema.
const IN_OUR_SCHEMA = `relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
  AND NOT (to_regclass('${QUEUE_MARK}') IS NOT NULL AND relname ~ '^(${QUEUE_MARK}$|migrations$|_private_)')`;

export const quoted = (...names: string[]): string => names.map(pg.escapeIdentifier).join(', ');

/** The tables that hold data, with the columns that can be written. */
export async function listTables(client: pg.Client): Promise<Table[]> {
  const { rows } = await client.query<Table>(`
    SELECT relname AS name, ARRAY(
      SELECT attname::text FROM pg_attribute
      WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum) AS columns
    FROM pg_class c
    WHERE ${IN_OUR_SCHEMA} AND relkind IN ('r', 'p') AND NOT relispartition AND relname <> '_prisma_migrations'
      AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = c.tableoid AND objid = c.oid AND deptype = 'e')
    ORDER BY relname`);
  return rows;
}

/** The sequences that have been used, with the last value of each. */
export async function listSequences(client: pg.Client): Promise<Manifest['sequences']> {
  // Unlike the view pg_sequences, the function fails on a sequence that the role may not read.
  const { rows } = await client.query<{ name: string; value: string | null }>(`
    SELECT relname AS name, pg_sequence_last_value(oid)::text AS value FROM pg_class
    WHERE ${IN_OUR_SCHEMA} AND relkind = 'S' ORDER BY relname`);
  return rows.flatMap(({ name, value }) => (value === null ? [] : { name, value }));
}

export async function listForeignKeys(
  client: pg.Client,
): Promise<{ table: string; name: string; definition: string }[]> {
  const { rows } = await client.query<{ table: string; name: string; definition: string }>(`
    SELECT relname AS table, conname AS name, pg_get_constraintdef(k.oid) AS definition
    FROM pg_constraint k JOIN pg_class c ON c.oid = conrelid
    WHERE ${IN_OUR_SCHEMA} AND contype = 'f' AND conparentid = 0 ORDER BY k.oid`);
  return rows;
}
