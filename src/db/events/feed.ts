import type pg from 'pg';
import type { Connector } from '../connection/connector.js';
import type { Event } from './publish.js';

/** The events of every process, heard on one connection that is made when it is first wanted. */
export interface EventFeed {
  /** Once this resolves, `hear` gets each event until `signal` aborts, save while the database is away. */
  listen: (hear: (event: Event) => void, signal: AbortSignal) => Promise<void>;
  close: () => Promise<void>;
}

const RECONNECT_MS = 500;

export function createEventFeed({ createSession, installation }: Connector): EventFeed {
  const hearers = new Set<(event: Event) => void>();
  let current: { client: pg.Client; ready: Promise<unknown> } | undefined;
  let retry: NodeJS.Timeout | undefined;

  function connect(): Promise<unknown> {
    if (current) return current.ready;
    const { client, ready: connected } = createSession();
    const drop = (): void => {
      if (current?.client !== client) return;
      current = undefined;
      void client.end();
      clearTimeout(retry);
      retry = setTimeout(() => {
        if (hearers.size > 0) void connect();
      }, RECONNECT_MS);
    };
    client.on('error', drop).on('notification', ({ payload }) => {
      const event = parseEvent(payload);
      if (event) for (const hear of hearers) hear(event);
    });
    const ready = connected.then(() => client.query(`LISTEN ${installation.eventChannel}`));
    ready.catch(drop);
    current = { client, ready };
    return ready;
  }

  return {
    async listen(hear, signal) {
      if (signal.aborted) return;
      hearers.add(hear);
      signal.addEventListener('abort', () => hearers.delete(hear));
      await connect();
    },
    async close() {
      const client = current?.client;
      current = undefined;
      clearTimeout(retry);
      await client?.end();
    },
  };
}

/** Any user of the database can notify the channel, and that must not end the process. */
function parseEvent(payload = ''): Event | null {
  try {
    return JSON.parse(payload) as Event | null;
  } catch {
    return null;
  }
}
