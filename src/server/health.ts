import { readOnly } from '../api/errors.js';
import { jsonReply, type Reply } from '../api/reply.js';
import type { Database } from '../db/client.js';

/** Succeeds while the database answers and takes writes. It stays out of the requests' pool, which may be busy. */
export async function healthOf({ pool, connector }: Database): Promise<Reply> {
  const { rowCount } = await pool.query(`SELECT WHERE current_setting('transaction_read_only')::boolean`);
  // One connection does not speak for the rest, which may have begun before or after a change.
  if (rowCount === 1 || connector.isReadOnly()) throw readOnly();
  return jsonReply({ status: 'ok' });
}
