import type pg from 'pg';
import { quote } from '../../formats/format-error.js';
import { digestOf } from '../sha256.js';
import { SetupError } from '../setup-error.js';
import { onlyRow } from '../sql.js';
import type { Address } from './address.js';

/** The names that keep one lntq apart from other programs in its database, and from other lntqs. */
export interface Installation {
  schema: string;
  /** The schema that is meant for its job queue. */
  ownQueueSchema: string;
  /** Where the queue is, which is in `schema` itself if the role can have no second one. */
  queueSchema: string;
  eventChannel: string;
}

/** A table that tells lntq's queue from another program's. It has a row once the queue is ready. */
export const QUEUE_MARK = 'lntq_queue';

/** Its warnings tell where the settings might make one expect another schema. */
export async function findInstallation(
  client: pg.Client,
  address: Address,
): Promise<{ installation: Installation; warnings: string[] }> {
  const { schema, current } = await findSchema(client);
  const suffix = suffixOf(schema);
  const ownQueueSchema = `lntq_jobs${suffix}`;
  const inside = await client.query(
    `SELECT WHERE to_regnamespace($1) IS NULL
      AND (to_regclass(format('%I.${QUEUE_MARK}', $2::text)) IS NOT NULL
        OR NOT has_database_privilege(current_database(), 'CREATE'))`,
    [ownQueueSchema, schema],
  );
  const installation = {
    schema,
    ownQueueSchema,
    queueSchema: inside.rowCount === 1 ? schema : ownQueueSchema,
    eventChannel: `lntq_events${suffix}`,
  };
  return { installation, warnings: warningsOf(schema, current, address) };
}

/** The first schema in the search path with an lntq that the role may read, or else the current one. */
async function findSchema(client: pg.Client): Promise<{ schema: string; current: string }> {
  const { rows } = await client.query<{ installed: string | null; current: string | null; path: string }>(`
    SELECT current_schema() AS current, current_setting('search_path') AS path, (
      SELECT name FROM unnest(current_schemas(false)) WITH ORDINALITY AS searched (name, place)
      WHERE to_regclass(format('%I._prisma_migrations', name)) IS NOT NULL
        AND has_table_privilege(to_regclass(format('%I.pending_analysis', name)), 'SELECT')
      ORDER BY place LIMIT 1) AS installed`);
  const { installed, current, path } = onlyRow(rows);
  if (current !== null) return { schema: installed ?? current, current };
  throw new SetupError(
    `The database has no schema that lntq's role may use in the search path ${quote(path)}; ` +
      'name the schema that holds its data, or create this one and grant the role USAGE and CREATE on it.',
  );
}

function warningsOf(
  schema: string,
  current: string,
  { ignoredSchema = schema, ignoresPgOptions }: Address,
): string[] {
  const reasons = [
    ignoredSchema !== schema && 'ignores ?schema= in the database URL',
    ignoresPgOptions && 'ignores PGOPTIONS when that sets the search path',
    current !== schema && `has found its tables there and not in ${quote(current)}`,
  ].filter(Boolean);
  if (reasons.length === 0) return [];
  return [
    `lntq is using the schema ${quote(schema)}, as it ${reasons.join(', and ')}. ` +
      'To choose a schema, put options=-csearch_path%3DNAME in the database URL; no data is moved to it.',
  ];
}

/** It needs no quotes, and leaves room within PostgreSQL's 63 bytes for a name. */
function suffixOf(schema: string): string {
  if (schema === 'public') return '';
  return `_${/^[a-z\d_]{1,30}$/.test(schema) ? schema : digestOf(schema).slice(0, 31)}`;
}
