import pg from 'pg';
import { cannotConnect } from '../setup-error.js';
import { encryptionsFor, TLS_PARAMETERS } from './tls.js';
import { checkedHostOf, encodeStrays, explainFailure } from './url.js';

export const CONNECTION_WAIT_MS = 30_000;

export interface Address {
  url: string;
  /** What to try, in turn. They differ only in their encryption. */
  configs: pg.ClientConfig[];
  /** Prisma's way to name the schema. Obeying it would hide what lntq 0.1.0, which did not, stored in `public`. */
  ignoredSchema: string | undefined;
  /** For the same reason, `PGOPTIONS` is ignored if it sets the search path. */
  ignoresPgOptions: boolean;
}

export function readAddress(url: string, applicationName: string): Address {
  // Not through URL, which refuses a socket's address for having a user but no host.
  const [, base = '', query = ''] = /^([^?#]*)\??([^#]*)/.exec(url) ?? [];
  const parameters = new URLSearchParams(query);
  const forDriver = [...parameters].filter(([name]) => !TLS_PARAMETERS.includes(name));
  const ignoresPgOptions = /search.path/i.test(process.env.PGOPTIONS ?? '');
  const config = {
    connectionString: `${encodeStrays(base)}?${String(new URLSearchParams(forDriver))}`,
    connectionTimeoutMillis: CONNECTION_WAIT_MS,
    application_name: applicationName,
    // The driver reads the variable only if this is empty. The URL's own options win over both.
    ...(ignoresPgOptions && { options: ' ' }),
  };
  return {
    url,
    configs: encryptionsFor(parameters, checkedHostOf(url, config)).map((ssl) => ({ ...config, ssl })),
    ignoredSchema: parameters.getAll('schema').findLast(Boolean),
    ignoresPgOptions,
  };
}

/** A lost connection also fails the query in flight; unheard, the event would end the process. */
export function newClient(config: pg.ClientConfig): pg.Client {
  return new pg.Client(config).on('error', () => undefined);
}

/** Connects in the first way that works. */
export async function connectTo({
  url,
  configs,
}: Address): Promise<{ client: pg.Client; config: pg.ClientConfig }> {
  const failures: unknown[] = [];
  for (const config of configs) {
    let client: pg.Client | undefined;
    try {
      client = newClient(config);
      await client.connect();
      return { client, config };
    } catch (error) {
      await client?.end();
      failures.push(client ? explainFailure(error, url, client) : error);
      if (!mayBeEncryption(error)) break;
    }
  }
  return cannotConnect(...failures);
}

/** A server that is unreachable, full or still starting would be so either way, and is no reason for plain text. */
function mayBeEncryption(error: unknown): boolean {
  if (error instanceof pg.DatabaseError) return /^(28|08P01)/.test(error.code ?? '');
  const { syscall, message } = error as NodeJS.ErrnoException;
  const isUnreachable = error instanceof AggregateError || syscall === 'connect' || syscall === 'getaddrinfo';
  return !isUnreachable && message !== 'timeout expired';
}
