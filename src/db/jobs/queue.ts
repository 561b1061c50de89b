import pg from 'pg';
import type { Transaction } from '../client.js';
import { Prisma } from '../generated/client.js';
import { jsonText, type Sql } from '../sql.js';

/** The background jobs, with their payloads. */
export interface Jobs {
  digest: { suiteId: number; afterTime: string };
  examine: { machineId: number };
  expire: Record<string, never>;
  purge: { machineId: number };
  webhook: { regressionId: number };
}

/** The full name of one of graphile-worker's tables or functions, in lntq's own queue. */
export function inQueue({ installation }: Pick<Transaction, 'installation'>, name: string): Sql {
  return Prisma.raw(`${pg.escapeIdentifier(installation.queueSchema)}.${name}`);
}

/** Queues a job if the transaction commits. It takes the place of an equal one that has not started. */
export async function addJob<Name extends keyof Jobs>(
  tx: Transaction,
  name: Name,
  payload: Jobs[Name],
  delaySeconds = 0,
): Promise<void> {
  await tx.$executeRaw`
    SELECT FROM ${inQueue(tx, 'add_job')}(${name}, ${jsonText(payload)},
      job_key => ${name + JSON.stringify(payload)}, run_at => now() + make_interval(secs => ${delaySeconds}))`;
}

/** Holds back all the posts that are queued, those under way too: a job that fails waits from its `run_at` on. */
export async function postponePosts(tx: Transaction, seconds: number): Promise<void> {
  await tx.$executeRaw`
    UPDATE ${inQueue(tx, '_private_jobs')} SET run_at = greatest(run_at, now() + make_interval(secs => ${seconds}))
    WHERE task_id IN (SELECT id FROM ${inQueue(tx, '_private_tasks')} WHERE identifier IN ('webhook', 'digest'))`;
}
