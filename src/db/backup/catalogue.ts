// What is lntq's own in its schema, which may also hold the job queue and other programs' tables.
import pg from 'pg';
import type { Table } from '../../formats/archive.js';
import type { Migration } from '../migrate.js';

const NAMING =
  /\b(?:CREATE\s+(?:UNLOGGED\s+)?(?:TABLE|SEQUENCE)(?:\s+IF\s+NOT\s+EXISTS)?|RENAME\s+TO)\s+(?:"([^"]+)"|(\w+))/gi;

/** A table is lntq's if one of the migrations gives it its name, so there is no list to keep up. */
function namesIn(migrations: Migration[]): string[] {
  return migrations
    .flatMap(({ sql }) => [...sql.matchAll(NAMING)])
    .map(([, inQuotes, bare = '']) => inQuotes ?? bare.toLowerCase());
}

const OWN = `(SELECT oid FROM pg_class WHERE relname = ANY($1)
  AND relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema()))`;

export const quoted = (...names: string[]): string => names.map(pg.escapeIdentifier).join(', ');

/** The tables of these migrations, with the columns that can be written. */
export async function listTables(client: pg.Client, migrations: Migration[]): Promise<Table[]> {
  const { rows } = await client.query<Table>(
    `SELECT relname AS name, ARRAY(
      SELECT attname::text FROM pg_attribute
      WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum) AS columns
    FROM pg_class c WHERE oid IN ${OWN} AND relkind IN ('r', 'p') AND NOT relispartition ORDER BY relname`,
    [namesIn(migrations)],
  );
  return rows;
}

/** The sequences of these migrations and of their tables. One that has not been used has no last value. */
export async function listSequences(
  client: pg.Client,
  migrations: Migration[],
): Promise<{ name: string; value: string | null }[]> {
  // Unlike the view pg_sequences, the function fails on a sequence that the role may not read.
  const { rows } = await client.query<{ name: string; value: string | null }>(
    `SELECT relname AS name, pg_sequence_last_value(oid)::text AS value FROM pg_class c
    WHERE relkind = 'S' AND (oid IN ${OWN} OR oid IN (
      SELECT objid FROM pg_depend WHERE classid = c.tableoid AND refclassid = c.tableoid AND refobjid IN ${OWN}))
    ORDER BY relname`,
    [namesIn(migrations)],
  );
  return rows;
}

export async function listForeignKeys(
  client: pg.Client,
  migrations: Migration[],
): Promise<{ table: string; name: string; definition: string }[]> {
  const { rows } = await client.query<{ table: string; name: string; definition: string }>(
    `SELECT relname AS table, conname AS name, pg_get_constraintdef(k.oid) AS definition
    FROM pg_constraint k JOIN pg_class c ON c.oid = conrelid
    WHERE conrelid IN ${OWN} AND contype = 'f' AND conparentid = 0 ORDER BY k.oid`,
    [namesIn(migrations)],
  );
  return rows;
}
