import type pg from 'pg';

const DELAY_MS = 1000;

export interface Renewal {
  watch: (pool: pg.Pool) => void;
  /** Has every pooled connection closed in a second, or as soon after that as it is free. */
  request: () => void;
  isPending: () => boolean;
}

/**
 * A connection that began read-only, by a setting of the database or on a standby, may stay so after the database has
 * recovered. So the pools are emptied once a second for as long as new connections are read-only.
 */
export function createRenewal(): Renewal {
  const pools: pg.Pool[] = [];
  let current = new WeakSet<pg.ClientBase>();
  let timer: NodeJS.Timeout | undefined;

  function renew(): void {
    timer = undefined;
    current = new WeakSet();
    // A pool cannot be told to close what is idle, so each such connection is borrowed and given back.
    for (const pool of pools.filter(({ ending }) => !ending)) {
      for (let idle = pool.idleCount; idle > 0; idle--) {
        pool.connect((_error, _client, release) => {
          release();
        });
      }
    }
  }

  return {
    watch(pool) {
      pools.push(pool);
      pool.on('connect', (client) => current.add(client));
      pool.on('release', (_, client) => {
        if (!current.has(client)) void (client as pg.ClientBase as pg.Client).end();
      });
    },
    request() {
      timer ??= setTimeout(renew, DELAY_MS).unref();
    },
    isPending: () => timer !== undefined,
  };
}
