import { setTimeout as sleep } from 'node:timers/promises';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { authorize } from '../api/authorize.js';
import { ApiError } from '../api/errors.js';
import type { Reply } from '../api/reply.js';
import type { ApiRequest } from '../api/request.js';
import type { Database } from '../db/client.js';
import { inQueue } from '../db/jobs/queue.js';
import { type Sql, sql } from '../db/sql.js';

export interface Metrics {
  count: (labels: { route: string; method: string; status: number }, seconds: number) => void;
  page: (request: ApiRequest) => Promise<Reply>;
}

// Well within the 10 seconds that Prometheus waits.
const DATABASE_WAIT_MS = 3000;

const backlogOf = (jobs: Sql): Sql => sql`
  SELECT 'pending_analysis' AS kind, count(*)::int FROM pending_analysis
  UNION ALL SELECT 'queued_jobs', count(*)::int FROM ${jobs} WHERE attempts < max_attempts
  UNION ALL SELECT 'failing_jobs', count(*)::int FROM ${jobs} WHERE last_error IS NOT NULL`;

/** This process's figures, for Prometheus. */
export function createMetrics(db: Database): Metrics {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });

  const requests = new Counter({
    name: 'lntq_http_requests_total',
    help: 'Requests that are over.',
    labelNames: ['route', 'method', 'status'],
    registers,
  });
  const durations = new Histogram({
    name: 'lntq_http_request_duration_seconds',
    help: 'The time from the headers of a request to the end of its response.',
    labelNames: ['route', 'method'],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 5, 30],
    registers,
  });
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name, help, labelNames, registers });
  const connections = gauge('lntq_pool_connections', 'Database connections for requests.', 'state');
  const waiting = gauge('lntq_pool_waiting', 'Queries that wait for a connection.');
  const up = gauge('lntq_database_up', 'Whether the database answered this scrape in time.');
  const backlog = gauge('lntq_backlog', 'Background work in the whole database.', 'kind');

  async function measure(): Promise<void> {
    const { totalCount, idleCount, waitingCount } = db.requestPool;
    connections.set({ state: 'busy' }, totalCount - idleCount);
    connections.set({ state: 'idle' }, idleCount);
    waiting.set(waitingCount);

    const rows = await Promise.race([
      db.query<{ kind: string; count: number }>(backlogOf(inQueue(db.prisma, 'jobs'))).catch(() => undefined),
      sleep(DATABASE_WAIT_MS, undefined, { ref: false }),
    ]);
    up.set(rows ? 1 : 0);
    backlog.reset();
    for (const { kind, count } of rows ?? []) backlog.set({ kind }, count);
  }

  return {
    count({ route, method, status }, seconds) {
      requests.inc({ route, method, status });
      durations.observe({ route, method }, seconds);
    },
    async page(request) {
      const { caller } = await request.authenticate();
      authorize(caller, 'read');
      if (caller.visibleSuites)
        throw new ApiError(
          403,
          'The metrics cover the whole server, so they need a key that is not limited to suites',
        );
      await measure();
      return {
        status: 200,
        headers: { 'content-type': registry.contentType },
        body: await registry.metrics(),
      };
    },
  };
}
