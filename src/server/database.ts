import { type Context, createContext, OPERATOR } from '../api/context.js';
import { connect, type Database, type Limits } from '../db/client.js';
import { createConnector } from '../db/connection/connector.js';
import type { EmbeddedDatabase } from '../db/embedded/index.js';
import { migrate } from '../db/migrate.js';
import { createCursorCodec } from '../db/paging/cursor.js';
import { secretOf } from '../db/secret.js';
import { SetupError } from '../db/setup-error.js';
import { SETTINGS } from './settings.js';

export interface OpenDatabase {
  /** The operator's context, from which each request's is made. */
  context: Context;
  close: () => Promise<void>;
}

/** Connects to the external database if there is one, or else to the embedded one, and migrates it. */
export async function openDatabase(
  databaseUrl: string | undefined,
  embedded: () => Promise<EmbeddedDatabase>,
  warn: (message: string) => void,
  { trashDays = Number(SETTINGS.trashDays.byDefault), ...limits }: Limits & { trashDays?: number } = {},
): Promise<OpenDatabase> {
  const server = databaseUrl ? { url: databaseUrl, stop: () => Promise.resolve() } : await embedded();
  let db: Database | undefined;
  const close = async (): Promise<void> => {
    await (db?.close() ?? Promise.resolve()).finally(server.stop);
  };
  try {
    const connector = await createConnector(server.url);
    for (const message of connector.warnings) warn(message);
    if (connector.isReadOnly()) {
      throw new SetupError(
        'The database is read-only, being a standby or having default_transaction_read_only on; ' +
          'lntq must be able to write when it starts.',
      );
    }
    db = connect(connector, limits);
    await migrate(db.pool);
    const cursors = createCursorCodec(await secretOf(db, 'cursors'));
    return { context: createContext({ db, cursors, trashDays }, OPERATOR), close };
  } catch (error) {
    await close();
    throw error;
  }
}
