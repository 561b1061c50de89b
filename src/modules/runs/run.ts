import type { Context } from '../../api/context.js';
import { JsonText } from '../../api/json-text.js';
import { loaderOf, rowsById } from '../../api/loader.js';
import { Prisma, type Run as RunRow } from '../../db/generated/client.js';
import { prepared } from '../../db/prepared.js';
import { columnsOf, sql, type Sql } from '../../db/sql.js';
import { loadMachine, type Machine, MACHINE_COLUMNS } from '../machines/service.js';
import { type Order, ORDER_COLUMNS } from '../orders/order.js';
import { loadOrder } from '../orders/service.js';

/** A run, with its machine and order if they came in the same statement. Read its parameters with `parametersOf`. */
export type Run = RunRow & { machine?: Machine; order?: Order };

const SMALL_FIELDS = Object.fromEntries(
  Object.entries(Prisma.RunScalarFieldEnum).filter(([field]) => field !== 'parameters'),
);

/** Large parameters are left as null, since few reads want them and a page of points can have thousands of runs. */
export const RUN_COLUMNS = sql`${columnsOf('run', SMALL_FIELDS)},
  CASE WHEN pg_column_size(run.parameters) < 2000 AND pg_column_compression(run.parameters) IS NULL
    THEN run.parameters::text END AS parameters`;

const findRuns = rowsById<RunRow>(RUN_COLUMNS, sql`run`);

export const loadRun = loaderOf('run', async (context, where) => {
  const named = async <Row extends { id: number }>(
    columns: Sql,
    table: Sql,
    key: Sql,
  ): Promise<Map<number, Row>> => {
    const statement = sql`
      SELECT ${columns} FROM ${table} WHERE id IN (SELECT ${key} FROM run WHERE id = ANY(${where.id.in}::int[]))`;
    const rows = await context.db.query<Row>(prepared(statement), context.budget);
    return new Map(rows.map((row) => [row.id, row]));
  };
  const [runs, machines, orders] = await Promise.all([
    findRuns(context, where),
    named<Machine>(MACHINE_COLUMNS, sql`machine`, sql`machine_id`),
    named<Order>(ORDER_COLUMNS, sql`"order"`, sql`order_id`),
  ]);
  return runs.flatMap((run) => {
    const [machine, order] = [machines.get(run.machineId), orders.get(run.orderId)];
    return machine && order ? Object.assign(run, { machine, order }) : [];
  });
});

const loadParameters = loaderOf(
  'run',
  rowsById<{ id: number; text: string }>(sql`id, parameters::text AS text`, sql`run`),
);

export const parametersOf = (context: Context, { id, parameters }: Run): JsonText | Promise<JsonText> =>
  typeof parameters === 'string'
    ? new JsonText(parameters)
    : loadParameters(context, id).then(({ text }) => new JsonText(text));

export const machineOf = (context: Context, run: Run): Machine | Promise<Machine> =>
  run.machine ?? loadMachine(context, run.machineId);

export const orderOf = (context: Context, run: Run): Order | Promise<Order> =>
  run.order ?? loadOrder(context, run.orderId);
