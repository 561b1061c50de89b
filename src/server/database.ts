import { type Context, createContext, OPERATOR } from '../api/context.js';
import { connect, type Database } from '../db/client.js';
import type { EmbeddedDatabase } from '../db/embedded/index.js';
import { migrate } from '../db/migrate.js';
import { createCursorCodec } from '../db/paging/cursor.js';
import { secretOf } from '../db/secret.js';
import { SetupError } from '../db/setup-error.js';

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
    await checkConnection(db);
    await migrate(db.pool);
    const cursors = createCursorCodec(await secretOf(db, 'cursors'));
    return { context: createContext(db, cursors, OPERATOR), close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function checkConnection({ pool }: Database): Promise<void> {
  try {
    await pool.query('SELECT');
  } catch (error) {
    // A host with several addresses fails once for each.
    const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
    throw new SetupError(
      `Cannot connect to the database: ${first instanceof Error ? first.message : String(first)}.`,
    );
  }
}
