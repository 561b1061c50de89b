import type { Transaction } from '../client.js';
import { jsonText } from '../sql.js';

/** The background jobs, with their payloads. */
export interface Jobs {
  examine: { machineId: number };
  purge: { machineId: number };
  webhook: { regressionId: number };
}

/** Queues a job if the transaction commits. It takes the place of an equal one that has not started. */
export async function addJob<Name extends keyof Jobs>(
  tx: Transaction,
  name: Name,
  payload: Jobs[Name],
  delaySeconds = 0,
): Promise<void> {
  await tx.$executeRaw`
    SELECT FROM graphile_worker.add_job(${name}, ${jsonText(payload)},
      job_key => ${name + JSON.stringify(payload)}, run_at => now() + make_interval(secs => ${delaySeconds}))`;
}
