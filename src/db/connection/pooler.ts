import type pg from 'pg';
import { cannotConnect, SetupError } from '../setup-error.js';
import { onlyRow } from '../sql.js';
import { newClient } from './address.js';

const ROUNDS = 5;

async function backendOf(client: pg.Client): Promise<number> {
  return onlyRow((await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid')).rows).pid;
}

/**
 * Refuses a pooler that does not keep each client on a server connection of its own. One that lends out the
 * connection that was last used gives two clients the same, and one that takes turns gives a client several.
 * This sets nothing, as the next borrower would inherit it.
 */
export async function refuseTransactionPooler(first: pg.Client, config: pg.ClientConfig): Promise<void> {
  const own = await backendOf(first);
  // PostgreSQL itself greets a client with the backend's id, and a pooler with one that it makes up.
  if (own === (first as pg.Client & { processID?: number }).processID) return;

  const second = newClient(config);
  try {
    await second.connect().catch(cannotConnect);
    for (let round = 0; round < ROUNDS; round++) {
      if ((await backendOf(first)) === own && (await backendOf(second)) !== own) continue;
      throw new SetupError(
        'The database is behind a pooler in transaction mode, such as PgBouncer, through which locks and LISTEN ' +
          "do not work. Connect to PostgreSQL itself, or set the pooler's pool_mode to session.",
      );
    }
  } finally {
    await second.end();
  }
}
