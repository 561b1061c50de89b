import pg from 'pg';
import { type Event, EVENT_CHANNEL } from './publish.js';

/** The events of every process, heard on one connection that is made when it is first wanted. */
export interface EventFeed {
  /** Once this resolves, `hear` gets each event until `signal` aborts, save while the database is away. */
  listen: (hear: (event: Event) => void, signal: AbortSignal) => Promise<void>;
  close: () => Promise<void>;
}

const RECONNECT_MS = 500;
// A connection that only listens would otherwise never learn that its peer has gone.
const KEEP_ALIVE = { keepAlive: true, keepAliveInitialDelayMillis: 30_000 };

export function createEventFeed(config: pg.ClientConfig): EventFeed {
  const hearers = new Set<(event: Event) => void>();
  let current: { client: pg.Client; ready: Promise<unknown> } | undefined;
  let retry: NodeJS.Timeout | undefined;

  function connect(): Promise<unknown> {
    if (current) return current.ready;
    const client = new pg.Client({ ...config, ...KEEP_ALIVE });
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
    const ready = client.connect().then(() => client.query(`LISTEN ${EVENT_CHANNEL}`));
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
