import pg from 'pg';

export type Queryable = Pick<pg.Pool, 'query'>;

const ID_OF = { purge: 'machineId', webhook: 'regressionId' };

export async function canReadQueue(client: Queryable, schema: string): Promise<boolean> {
  const { rowCount } = await client.query(
    `SELECT FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname = $1 AND relname = 'jobs' AND relkind = 'v'
      AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')`,
    [schema],
  );
  return rowCount === 1;
}

/** The rows that lntq's jobs of one kind are for. Its jobs are known by their keys, which spell out their payloads. */
export async function queuedIds(
  client: Queryable,
  schema: string,
  name: keyof typeof ID_OF,
): Promise<number[]> {
  // A post that has used up its attempts is given up, but a deletion never is.
  const { rows } = await client.query<{ id: number }>(
    `SELECT substring(key FROM $2)::int AS id FROM ${pg.escapeIdentifier(schema)}.jobs
    WHERE task_identifier = $1 AND key ~ $2 AND ($1 = 'purge' OR attempts < max_attempts OR locked_at IS NOT NULL)`,
    [name, `^${name}[{]"${ID_OF[name]}":([0-9]{1,9})[}]$`],
  );
  return rows.map(({ id }) => id);
}
