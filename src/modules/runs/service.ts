import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import type { OptionalText } from '../../api/filter.js';
import { findByKey } from '../../api/find-by-key.js';
import { parseSort } from '../../api/sort.js';
import { asUuid } from '../../api/uuid.js';
import type { SortColumn } from '../../db/paging/keyset.js';
import { type List, readWhole } from '../../db/paging/list.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { allOf, sql, type Sql, timestamptz } from '../../db/sql.js';
import { parseTime } from '../../formats/syntax/time.js';
import { loadMachine, MACHINE_COLUMNS } from '../machines/service.js';
import { ORDER_COLUMNS } from '../orders/order.js';
import { completeValue } from '../orders/prefix.js';
import { getView, inView, MAIN_LINE, type View, viewAt } from '../orders/view.js';
import { loadSuite } from '../suites/service.js';
import { missing, type Suite } from '../suites/suite.js';
import { testIdOf } from '../tests/names.js';
import { type Run, RUN_COLUMNS } from './run.js';

export interface RunFilter {
  machine?: OptionalText;
  order?: OptionalText;
  branch?: OptionalText;
  afterTime?: OptionalText;
  beforeTime?: OptionalText;
  profiledTest?: OptionalText;
}

/** Whose runs: a suite's, or those of one machine or order in it. */
export interface RunOwner {
  suiteId: number;
  machineId?: number;
  orderId?: number;
}

export const RUN_SORT_COLUMNS = {
  submission: { column: sql`run.id`, of: (run: Pick<Run, 'id'>) => run.id },
  start_time: {
    column: sql`run.start_time`,
    of: (run: Pick<Run, 'startTime'>) => run.startTime,
    isTime: true,
  },
  order: { column: sql`run.order_key`, of: (run: Pick<Run, 'orderKey'>) => run.orderKey },
};

export const noSuchRun = (suite: Suite, uuid: string): never => missing(suite, 'run with the UUID', uuid);

/** Gives the run with its machine and order. */
export const findRun = requires(
  'read',
  async (context, suite: Suite, uuid: string): Promise<Run | undefined> => {
    const run = await findByKey<Required<Run>>(
      context,
      sql`
    SELECT ${RUN_COLUMNS},
      (SELECT to_json(found) FROM (SELECT ${MACHINE_COLUMNS} FROM machine WHERE id = run.machine_id) found) AS machine,
      (SELECT to_json(found) FROM (SELECT ${ORDER_COLUMNS} FROM "order" WHERE id = run.order_id) found) AS "order"
    FROM run WHERE uuid = ${asUuid(uuid)}::uuid AND suite_id = ${suite.id}`,
    );
    // JSON has no big integers, and no times.
    if (run?.order.position != null) run.order.position = BigInt(String(run.order.position));
    if (run?.order.commitTime) run.order.commitTime = new Date(run.order.commitTime);
    return run;
  },
);

export const getRun = requires(
  'read',
  async (context, suite: Suite, uuid: string) =>
    (await findRun(context, suite, uuid)) ?? noSuchRun(suite, uuid),
);

/** The condition on `run` that a filter makes. An unknown machine or order matches nothing. */
export async function runMatches(
  context: Context,
  owner: RunOwner,
  filter: RunFilter,
  view: View,
): Promise<Sql> {
  const { suiteId, machineId, orderId } = owner;
  const { machine, afterTime, beforeTime, profiledTest } = filter;
  const order = filter.order && (await completeValue(context, suiteId, filter.order));
  // An order that is asked for by name is read wherever it is.
  const isAnywhere = !filter.branch && (Boolean(order) || orderId !== undefined);
  const time = (text: string, what: string): Sql => timestamptz(parseTime(text, what));
  return allOf([
    // A machine implies its suite, and naming both would tempt the planner to the wider index.
    !machine && machineId === undefined && sql`run.suite_id = ${suiteId}`,
    machineId !== undefined && sql`run.machine_id = ${machineId}`,
    orderId !== undefined && sql`run.order_id = ${orderId}`,
    machine &&
      sql`run.machine_id = (SELECT id FROM machine WHERE suite_id = ${suiteId} AND name = ${machine})`,
    order &&
      sql`run.order_id = ANY(ARRAY(SELECT id FROM "order" WHERE suite_id = ${suiteId} AND value = ${order}))`,
    !isAnywhere && inView(view, sql`run.order_key`),
    afterTime && sql`run.start_time > ${time(afterTime, "The 'after' time")}`,
    beforeTime && sql`run.start_time < ${time(beforeTime, "The 'before' time")}`,
    profiledTest &&
      sql`EXISTS (
        SELECT FROM run_profile WHERE run_id = run.id
          AND test_id = ${testIdOf(suiteId, profiledTest)})`,
  ]);
}

export const listRuns = requires(
  'read',
  async (context, owner: RunOwner, filter: RunFilter, sort: OptionalText): Promise<List<Run>> => {
    const view = filter.branch
      ? await getView(context, await loadSuite(context, owner.suiteId), filter.branch)
      : MAIN_LINE;
    const { field, descending } = parseSort(sort ?? 'submission', ['start_time', 'order', 'submission']);
    const columns: SortColumn<Run>[] = [...new Set([field, 'submission'] as const)].map((each) => ({
      ...RUN_SORT_COLUMNS[each],
      descending,
    }));
    const list = sqlList<Run>(context.read, {
      name: `runs ${[owner.suiteId, owner.machineId, owner.orderId].join()}`,
      select: RUN_COLUMNS,
      from: sql`run`,
      where: [await runMatches(context, owner, filter, view)],
      sort: columns,
    });
    return {
      ...list,
      read: (range) =>
        readWhole(
          () => list.read(range),
          (runs) => withMachines(context, runs),
        ),
    };
  },
);

async function withMachines(context: Context, rows: Run[]): Promise<Run[] | undefined> {
  const runs = await Promise.all(
    rows.map(async (run) => {
      const machine = await loadMachine.orNull(context, run.machineId);
      return machine && { ...run, machine };
    }),
  );
  return runs.every((run) => run !== null) ? runs : undefined;
}

/** The machine's last run at an order that leads to this one's. */
export async function runBefore(context: Context, run: Run): Promise<Run | undefined> {
  const view = await viewAt(context, { id: run.orderId, sortKey: run.orderKey });
  const [before] = await context.read<Run>(sql`
    SELECT ${RUN_COLUMNS} FROM run
    WHERE machine_id = ${run.machineId} AND order_key < ${run.orderKey} AND ${inView(view, sql`order_key`)}
    ORDER BY order_key DESC, id DESC LIMIT 1`);
  return before;
}
