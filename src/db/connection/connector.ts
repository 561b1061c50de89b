import pg from 'pg';
import { cannotConnect, SetupError } from '../setup-error.js';
import { connectTo, newClient, readAddress } from './address.js';
import { findInstallation, type Installation } from './installation.js';
import { refuseTransactionPooler } from './pooler.js';
import { createRenewal } from './renewal.js';
import { pinSettings, type SessionSettings } from './session.js';

/** Every connection comes from here, so that each has the same encryption, schema and settings. */
export interface Connector {
  installation: Installation;
  /** What the operator should hear about the choice of schema. */
  warnings: string[];
  createPool: (config: pg.PoolConfig, settings?: SessionSettings) => pg.Pool;
  /** A connection outside the pools. It can be ended at once, and used when it is ready. */
  createSession: (settings?: SessionSettings) => { client: pg.Client; ready: Promise<void> };
  /** Whether a new connection has just been found read-only. */
  isReadOnly: () => boolean;
}

// A new connection takes longer than most requests do, and has prepared nothing.
const IDLE_CONNECTION_MS = 120_000;
// A connection that only listens would otherwise never learn that its peer has gone.
const KEEP_ALIVE = { keepAlive: true, keepAliveInitialDelayMillis: 30_000 };

/** Connects once, to learn how the database is reached and where in it lntq lives. It changes nothing there. */
export async function createConnector(url: string, applicationName = 'lntq'): Promise<Connector> {
  const address = readAddress(url, applicationName);
  const { client: first, config } = await connectTo(address);
  const renewal = createRenewal();
  async function prepare(client: pg.ClientBase, settings: SessionSettings): Promise<void> {
    if ((await pinSettings(client, settings)).isReadOnly) renewal.request();
  }

  let found: Pick<Connector, 'installation' | 'warnings'>;
  try {
    await refuseTransactionPooler(first, config);
    await prepare(first, {});
    found = await findInstallation(first, address);
  } catch (error) {
    if (error instanceof SetupError) throw error;
    return cannotConnect(error);
  } finally {
    await first.end();
  }
  // That schema alone, so that no name is ever found among the tables of another.
  const inSchema = { search_path: pg.escapeIdentifier(found.installation.schema) };

  return {
    ...found,
    isReadOnly: renewal.isPending,
    createPool(poolConfig, settings) {
      const pool = new pg.Pool({
        ...config,
        idleTimeoutMillis: IDLE_CONNECTION_MS,
        ...poolConfig,
        // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool awaits it, despite its type.
        onConnect: (client) => prepare(client, { ...inSchema, ...settings }),
      });
      renewal.watch(pool);
      // A connection that breaks is dropped, and the query in flight or the next one reports any lasting fault.
      return pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
    },
    createSession(settings) {
      const client = newClient({ ...config, ...KEEP_ALIVE });
      return { client, ready: client.connect().then(() => prepare(client, { ...inSchema, ...settings })) };
    },
  };
}
