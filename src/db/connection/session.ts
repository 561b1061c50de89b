import pg from 'pg';

export type SessionSettings = Readonly<Record<string, string>>;

/** What lntq relies on, whatever the server, the database, the role or the URL has set. */
const PINNED: SessionSettings = {
  // How values are spelled, and how SQL is read.
  client_encoding: 'UTF8',
  DateStyle: 'ISO, MDY',
  IntervalStyle: 'postgres',
  TimeZone: 'UTC',
  extra_float_digits: '3',
  bytea_output: 'hex',
  array_nulls: 'on',
  standard_conforming_strings: 'on',
  transform_null_equals: 'off',
  // A statement that follows a wait for a lock must see what the lock's holder wrote.
  default_transaction_isolation: 'read committed',
  default_transaction_deferrable: 'off',
  exit_on_error: 'off',
  // Writes wait for each other, and idle connections hold locks and listen.
  statement_timeout: '0',
  lock_timeout: '0',
  transaction_timeout: '0',
  idle_in_transaction_session_timeout: '0',
  idle_session_timeout: '0',
  // Compiling a statement takes longer than any page does.
  jit: 'off',
  plan_cache_mode: 'auto',
  // So that the locks of a host that has vanished are freed in a minute, not in hours.
  tcp_keepalives_idle: '30',
  tcp_keepalives_interval: '10',
  tcp_keepalives_count: '3',
};

/** Starts the text that `pinSettings` sends. That text is itself run under the inherited settings. */
export const PREAMBLE = 'SET statement_timeout = 0; SET TRANSACTION ISOLATION LEVEL READ COMMITTED';

/**
 * Makes a new connection fit for use. It is done by statement, as a pooler may refuse or drop options that come
 * with the connection. Gives whether the connection is read-only, which is for the operator to decide.
 */
export async function pinSettings(
  client: pg.ClientBase,
  overrides: SessionSettings = {},
): Promise<{ isReadOnly: boolean }> {
  const settings = pg.escapeLiteral(JSON.stringify({ ...PINNED, ...overrides }));
  const results = (await client.query(`${PREAMBLE};
    -- Leaves out the settings that this version of PostgreSQL lacks.
    SELECT set_config(key, value, false) FROM json_each_text(${settings}) WHERE current_setting(key, true) IS NOT NULL;
    -- Every other value has a commit on the disk before it is acknowledged.
    SELECT set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), false);
    -- It turns off cascades and triggers. Only a superuser may set it, so it is left alone unless it is wrong.
    SELECT set_config('session_replication_role', 'origin', false)
    WHERE current_setting('session_replication_role') = 'replica';
    SELECT WHERE current_setting('transaction_read_only')::boolean`)) as unknown as pg.QueryResult[];
  return { isReadOnly: results.at(-1)?.rowCount === 1 };
}
