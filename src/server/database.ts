import { type Context, createContext, OPERATOR } from '../api/context.js';
import { connect, type Database } from '../db/client.js';
import type { EmbeddedDatabase } from '../db/embedded/index.js';
import { migrate } from '../db/migrate.js';
import { createCursorCodec } from '../db/paging/cursor.js';
import { secretOf } from '../db/secret.js';
import { cannotConnect } from '../db/setup-error.js';

export interface OpenDatabase {
  /** The operator's context, from which each request's is made. */
  context: Context;
  close: () => Promise<void>;
}

/** Connects to the external database if there is one, or else to the embedded one, and migrates it. */
export async function openDatabase(
  databaseUrl: string | undefined,
  embedded: () => Promise<EmbeddedDatabase>,
  statementTimeoutMs = 0,
): Promise<OpenDatabase> {
  const server = databaseUrl ? { url: databaseUrl, stop: () => Promise.resolve() } : await embedded();
  const db = connect(server.url, statementTimeoutMs);
  const close = (): Promise<void> => db.close().finally(server.stop);
  try {
    await checkConnection(db).catch(cannotConnect);
    await migrate(db.pool);
    const cursors = createCursorCodec(await secretOf(db, 'cursors'));
    return { context: createContext(db, cursors, OPERATOR), close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Async, because the driver throws at once for a URL that it cannot parse. */
async function checkConnection({ pool }: Database): Promise<void> {
  await pool.query('SELECT');
}
