import type pg from 'pg';
import { createConnector } from '../connection/connector.js';
import type { Installation } from '../connection/installation.js';
import { checkServer } from '../migrate.js';
import { cannotConnect } from '../setup-error.js';

export type Work = (client: pg.Client, installation: Installation) => Promise<void>;

/** Does `work` on a connection of its own. Its end, which `signal` brings at once, undoes what is not committed. */
export async function withConnection(
  url: string,
  signal: AbortSignal,
  warn: (message: string) => void,
  work: Work,
): Promise<void> {
  signal.throwIfAborted();
  const { createSession, installation, warnings } = await createConnector(url, 'lntq backup');
  for (const message of warnings) warn(message);
  // A policy that would hide rows becomes an error.
  const { client, ready } = createSession({ row_security: 'off' });
  const end = (): void => void client.end();
  try {
    await ready.catch(cannotConnect);
    signal.addEventListener('abort', end);
    signal.throwIfAborted();
    await checkServer(client);
    await work(client, installation);
  } finally {
    signal.removeEventListener('abort', end);
    await client.end();
  }
}
