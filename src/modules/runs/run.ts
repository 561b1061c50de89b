import type { Context } from '../../api/context.js';
import { loaderOf } from '../../api/loader.js';
import { Prisma, type Run as RunRow } from '../../db/generated/client.js';
import { prepared } from '../../db/prepared.js';
import { columnsOf, partOf, sql } from '../../db/sql.js';
import { loadMachine, type Machine } from '../machines/service.js';
import type { Order } from '../orders/order.js';
import { loadOrder } from '../orders/service.js';

/** A run, with its machine and order if they came in the same statement. */
export type Run = RunRow & { machine?: Machine; order?: Order };

export const RUN_COLUMNS = columnsOf('run', Prisma.RunScalarFieldEnum);

const MACHINE = partOf<Machine>('machine', Prisma.MachineScalarFieldEnum);
const ORDER = partOf<Order>('order', Prisma.OrderScalarFieldEnum);
const RUN = partOf<RunRow>('run', Prisma.RunScalarFieldEnum);

/** In SQL, because a page of points can have thousands of runs, which Prisma is slow to decode. */
export const loadRun = loaderOf('run', async (_prisma, { id }, db) => {
  const rows = await db.query<Record<string, unknown>>(
    prepared(sql`
      SELECT ${RUN.columns}, ${MACHINE.columns}, ${ORDER.columns}
      FROM run JOIN machine ON machine.id = run.machine_id JOIN "order" ON "order".id = run.order_id
      WHERE run.id = ANY(${id.in}::int[])`),
  );
  return rows.map((row) => Object.assign(RUN.of(row), { machine: MACHINE.of(row), order: ORDER.of(row) }));
});

export const machineOf = (context: Context, run: Run): Machine | Promise<Machine> =>
  run.machine ?? loadMachine(context, run.machineId);

export const orderOf = (context: Context, run: Run): Order | Promise<Order> =>
  run.order ?? loadOrder(context, run.orderId);
