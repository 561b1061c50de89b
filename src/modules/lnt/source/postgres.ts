import pg from 'pg';
import { connectTo, readAddress } from '../../../db/connection/address.js';
import { pinSettings } from '../../../db/connection/session.js';
import { reasonFor } from '../../../formats/system-error.js';
import { cannotRead, type Source } from './source.js';

const types = new pg.TypeOverrides();
// The driver would take a time without a zone for local time.
types.setTypeParser(pg.types.builtins.TIMESTAMP, String);
types.setTypeParser(pg.types.builtins.INT8, Number);

function refuse(error: unknown): never {
  throw cannotRead(reasonFor(error).replace(/^Cannot connect to the database: /, ''));
}

/** All is read in one read-only transaction, which sees nothing of what LNT takes in meanwhile. */
export async function openPostgres(url: string): Promise<Source> {
  const connect = async (): Promise<pg.Client> => (await connectTo(readAddress(url, 'lntq import'))).client;
  const client = await connect().catch(refuse);
  const query = async <Row>(text: string): Promise<Row[]> =>
    (await client.query({ text, types }).catch(refuse)).rows as Row[];
  try {
    await pinSettings(client).catch(refuse);
    await query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
    const tables = await query<{ relname: string }>(
      'SELECT relname FROM pg_class WHERE pg_table_is_visible(oid)',
    );
    return { tables: new Set(tables.map(({ relname }) => relname)), query, close: () => client.end() };
  } catch (error) {
    await client.end();
    throw error;
  }
}
