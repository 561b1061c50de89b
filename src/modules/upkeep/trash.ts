import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { asUuid } from '../../api/uuid.js';
import type { RemovalReason } from '../../db/generated/enums.js';
import { addJob } from '../../db/jobs/queue.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { sql, type Sql } from '../../db/sql.js';
import type { OrderFields } from '../orders/order.js';
import { writeToSuite } from '../suites/service.js';
import { missing, type Suite } from '../suites/suite.js';

// A submission may need an order or a profile that these runs share, and waits for one such step at most.
export const RUNS_AT_A_TIME = 5;

export const REMOVAL_REASONS: Record<RemovalReason, string> = {
  replaced: 'A submission replaced the runs of its machine at its order.',
  superseded: 'A submission had newer values of the same tests and metrics.',
  deleted: 'It was deleted, alone or with its machine, order or branch.',
};

export const ABOUT_TRASHED_RUN = {
  type: 'A run that was replaced, superseded or deleted, and can still be restored.',
  machine: "Its machine's name.",
  removedBy: 'The name of the key that removed it; null if that is not known.',
};

export interface TrashedRun {
  id: number;
  uuid: string;
  machine: string;
  order: OrderFields;
  removedAt: Date;
  removedBy: string | null;
  reason: RemovalReason;
}

/** Asked at each read, so that nothing depends on when the job that deletes expired runs comes round. */
function isKept({ trashDays }: Context): Sql {
  return trashDays === 0 ? sql`FALSE` : sql`removed_at > now() - make_interval(days => ${trashDays})`;
}

/** The condition on `trashed_run` that finds one run of this suite. */
export const trashedAs = (context: Context, suite: Suite, uuid: string): Sql =>
  sql`uuid = ${asUuid(uuid)}::uuid AND suite_id = ${suite.id} AND ${isKept(context)}`;

export const notInTrash = (suite: Suite, uuid: string): never =>
  missing(suite, 'run in its trash with the UUID', uuid);

/** Last removed first. */
export const listTrash = requires('read', (context, suite: Pick<Suite, 'id'>) =>
  sqlList<TrashedRun>(context.read, {
    name: `trash ${suite.id}`,
    select: sql`
      id, uuid, coalesce((SELECT name FROM machine WHERE id = machine_id), machine_name) AS machine,
      order_fields AS "order", removed_at AS "removedAt", removed_by AS "removedBy", reason`,
    from: sql`trashed_run`,
    where: [sql`suite_id = ${suite.id}`, isKept(context)],
    sort: [
      { column: sql`removed_at`, of: (run) => run.removedAt, isTime: true, descending: true },
      { column: sql`id`, of: (run) => run.id, descending: true },
    ],
  }),
);

export const deleteTrashedRun = requires('manage', (context, suiteName: string, uuid: string) =>
  writeToSuite(context, suiteName, async (tx, suite) => {
    const [run] = await tx.$queryRaw<{ uuid: string }[]>`
      DELETE FROM trashed_run WHERE ${trashedAs(context, suite, uuid)} RETURNING uuid`;
    return run ?? notInTrash(suite, uuid);
  }),
);

async function someExpired(context: Context): Promise<number[]> {
  const runs = await context.read<{ id: number }>(
    sql`SELECT id FROM trashed_run WHERE NOT (${isKept(context)}) LIMIT ${RUNS_AT_A_TIME}`,
  );
  return runs.map(({ id }) => id);
}

export const queueExpiry = requires('manage', async (context) => {
  if ((await someExpired(context)).length > 0) await addJob(context.db.prisma, 'expire', {});
});

/** The job that deletes every suite's expired runs, in short transactions. */
export async function expireTrash(context: Context): Promise<void> {
  for (let ids = await someExpired(context); ids.length > 0; ids = await someExpired(context)) {
    const expired = sql`id = ANY(${ids}::int[]) AND NOT (${isKept(context)})`;
    await context.db.transaction((tx) => tx.$executeRaw`DELETE FROM trashed_run WHERE ${expired}`);
  }
}
