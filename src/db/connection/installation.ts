import type pg from 'pg';
import { quote } from '../../formats/format-error.js';
import { digestOf } from '../digest.js';
import { SetupError } from '../setup-error.js';
import { onlyRow } from '../sql.js';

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

export async function findInstallation(client: pg.Client, named: string | undefined): Promise<Installation> {
  const schema = await findSchema(client, named);
  const suffix = suffixOf(schema);
  const ownQueueSchema = `lntq_jobs${suffix}`;
  const inside = await client.query(
    `SELECT WHERE to_regnamespace($1) IS NULL
      AND (to_regclass(format('%I.${QUEUE_MARK}', current_schema())) IS NOT NULL
        OR NOT has_database_privilege(current_database(), 'CREATE'))`,
    [ownQueueSchema],
  );
  return {
    schema,
    ownQueueSchema,
    queueSchema: inside.rowCount === 1 ? schema : ownQueueSchema,
    eventChannel: `lntq_events${suffix}`,
  };
}

async function findSchema(client: pg.Client, named: string | undefined): Promise<string> {
  if (named !== undefined)
    await client.query(`SELECT set_config('search_path', quote_ident($1), false)`, [named]);
  const { rows } = await client.query<{ schema: string | null; path: string }>(
    `SELECT current_schema() AS schema, current_setting('search_path') AS path`,
  );
  const { schema, path } = onlyRow(rows);
  if (schema !== null) return schema;
  throw new SetupError(
    `The database has no schema that lntq's role may use in the search path ${quote(path)}; ` +
      'name the schema that holds its data, or create this one and grant the role USAGE and CREATE on it.',
  );
}

/** It needs no quotes, and leaves room within PostgreSQL's 63 bytes for a name. */
function suffixOf(schema: string): string {
  if (schema === 'public') return '';
  return `_${/^[a-z\d_]{1,30}$/.test(schema) ? schema : digestOf(schema).slice(0, 31)}`;
}
