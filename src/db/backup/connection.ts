import pg from 'pg';
import { checkServer } from '../migrate.js';
import { cannotConnect } from '../setup-error.js';

const CONNECTION_WAIT_MS = 30_000;

// Whatever the database or the role has set, values are spelled one exact way and nothing times out.
const SETTINGS = {
  client_encoding: 'UTF8',
  DateStyle: 'ISO, MDY',
  IntervalStyle: 'postgres',
  TimeZone: 'UTC',
  extra_float_digits: '3',
  bytea_output: 'hex',
  array_nulls: 'on',
  standard_conforming_strings: 'on',
  // A policy that would hide rows becomes an error.
  row_security: 'off',
  synchronous_commit: 'on',
  statement_timeout: '0',
  lock_timeout: '0',
  transaction_timeout: '0',
  idle_in_transaction_session_timeout: '0',
};

/** Does `work` on a connection of its own. Its end, which `signal` brings at once, undoes what is not committed. */
export async function withConnection<T>(
  url: string,
  signal: AbortSignal,
  work: (client: pg.Client) => Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  const client = new pg.Client({
    connectionString: url,
    connectionTimeoutMillis: CONNECTION_WAIT_MS,
    application_name: 'lntq backup',
  });
  // A lost connection also fails the query in flight; unheard, the event would end the process.
  client.on('error', () => undefined);
  await client.connect().catch(cannotConnect);
  const end = (): void => void client.end();
  signal.addEventListener('abort', end);
  try {
    signal.throwIfAborted();
    // The join leaves out settings that this version of PostgreSQL lacks.
    await client.query(
      'SELECT set_config(key, value, false) FROM json_each_text($1) JOIN pg_settings ON name = key',
      [JSON.stringify(SETTINGS)],
    );
    await checkServer(client);
    return await work(client);
  } finally {
    signal.removeEventListener('abort', end);
    await client.end();
  }
}
