import type pg from 'pg';
import type { Transaction } from '../client.js';
import type { Installation } from '../connection/installation.js';
import { canReadQueue, type Queryable, queuedIds } from './inspect.js';
import { addJob } from './queue.js';

/** Where lntq 0.1.0 kept its jobs, along with those of any other program. It ran only in the schema `public`. */
const RELEASE_QUEUE = 'graphile_worker';

/** How many webhook posts are queued, also before this version has first started on the database. */
export async function countQueuedPosts(
  client: Queryable,
  { schema, queueSchema }: Installation,
): Promise<number> {
  for (const queue of schema === 'public' ? [queueSchema, RELEASE_QUEUE] : [queueSchema]) {
    if (await canReadQueue(client, queue)) return (await queuedIds(client, queue, 'webhook')).length;
  }
  return 0;
}

/**
 * Takes on the work that lntq 0.1.0 left queued, and only reads the old queue. Examinations are not copied, because
 * each start queues them from `pending_analysis`, as it does deletions from `pending_deletion`.
 */
export async function takeReleaseJobs(tx: Transaction, pool: pg.Pool): Promise<void> {
  if (tx.installation.schema !== 'public' || !(await canReadQueue(pool, RELEASE_QUEUE))) return;

  const machineIds = await queuedIds(pool, RELEASE_QUEUE, 'purge');
  await tx.$executeRaw`
    INSERT INTO pending_deletion SELECT id FROM machine
    WHERE id = ANY(${machineIds}::int[]) AND name ~ '^deleting-[0-9a-f-]{36}$' ON CONFLICT DO NOTHING`;

  const regressionIds = await queuedIds(pool, RELEASE_QUEUE, 'webhook');
  const regressions = await tx.$queryRaw<{ id: number }[]>`
    SELECT id FROM regression WHERE id = ANY(${regressionIds}::int[]) AND is_detected ORDER BY id`;
  for (const { id } of regressions) await addJob(tx, 'webhook', { regressionId: id });
}
