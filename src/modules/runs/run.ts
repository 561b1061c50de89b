import type { Context } from '../../api/context.js';
import { Prisma, type Run as RunRow } from '../../db/generated/client.js';
import { columnsOf } from '../../db/sql.js';
import { loadMachine, type Machine } from '../machines/service.js';
import type { Order } from '../orders/order.js';
import { loadOrder } from '../orders/service.js';

/** A run, with its machine and order if they came in the same statement. */
export type Run = RunRow & { machine?: Machine; order?: Order };

export const RUN_COLUMNS = columnsOf('run', Prisma.RunScalarFieldEnum);

export const WITH_MACHINE_AND_ORDER = { include: { machine: true, order: true } } as const;

export const machineOf = (context: Context, run: Run): Machine | Promise<Machine> =>
  run.machine ?? loadMachine(context, run.machineId);

export const orderOf = (context: Context, run: Run): Order | Promise<Order> =>
  run.order ?? loadOrder(context, run.orderId);
