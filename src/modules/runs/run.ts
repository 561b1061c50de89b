import type { Context } from '../../api/context.js';
import { loaderOf } from '../../api/loader.js';
import { Prisma, type Run as RunRow } from '../../db/generated/client.js';
import { prepared } from '../../db/prepared.js';
import { columnsOf, sql, type Sql } from '../../db/sql.js';
import { loadMachine, type Machine, MACHINE_COLUMNS } from '../machines/service.js';
import { type Order, ORDER_COLUMNS } from '../orders/order.js';
import { loadOrder } from '../orders/service.js';

/** A run, with its machine and order if they came in the same statement. */
export type Run = RunRow & { machine?: Machine; order?: Order };

export const RUN_COLUMNS = columnsOf('run', Prisma.RunScalarFieldEnum);

/** In SQL, because a page of points can have thousands of runs, which Prisma is slow to decode. */
export const loadRun = loaderOf('run', async (db, { id }) => {
  const ofRuns = (column: Sql): Sql => sql`id IN (SELECT ${column} FROM run WHERE id = ANY(${id.in}::int[]))`;
  const [runs, machines, orders] = await Promise.all([
    db.query<RunRow>(prepared(sql`SELECT ${RUN_COLUMNS} FROM run WHERE id = ANY(${id.in}::int[])`)),
    db
      .query<Machine>(prepared(sql`SELECT ${MACHINE_COLUMNS} FROM machine WHERE ${ofRuns(sql`machine_id`)}`))
      .then(byId),
    db
      .query<Order>(prepared(sql`SELECT ${ORDER_COLUMNS} FROM "order" WHERE ${ofRuns(sql`order_id`)}`))
      .then(byId),
  ]);
  return runs.flatMap((run) => {
    const [machine, order] = [machines.get(run.machineId), orders.get(run.orderId)];
    return machine && order ? Object.assign(run, { machine, order }) : [];
  });
});

const byId = <Row extends { id: number }>(rows: Row[]): Map<number, Row> =>
  new Map(rows.map((row) => [row.id, row]));

export const machineOf = (context: Context, run: Run): Machine | Promise<Machine> =>
  run.machine ?? loadMachine(context, run.machineId);

export const orderOf = (context: Context, run: Run): Order | Promise<Order> =>
  run.order ?? loadOrder(context, run.orderId);
