import pg from 'pg';
import type { Transaction } from '../client.js';
import { Prisma } from '../generated/client.js';
import { jsonText, type Sql } from '../sql.js';

/** The background jobs, with their payloads. */
export interface Jobs {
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
