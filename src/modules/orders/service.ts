import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { conflict } from '../../api/errors.js';
import type { OptionalText } from '../../api/filter.js';
import { loaderOf, rowsById } from '../../api/loader.js';
import { parseSort } from '../../api/sort.js';
import type { Transaction } from '../../db/client.js';
import { mainLineKey } from '../../db/main-line.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { allOf, jsonb, onlyRow, sql, type Sql } from '../../db/sql.js';
import { readOrderPosition } from '../../formats/report/fields.js';
import { quote } from '../../formats/format-error.js';
import { writeToSuite } from '../suites/service.js';
import { missing, orderFieldsOf, type Suite } from '../suites/suite.js';
import { readFields, readFurtherFields, readMetadata, readTag } from './input.js';
import { describeOrder, type Order, ORDER_COLUMNS } from './order.js';
import { insertOrder, placeOrder } from './place.js';
import { completeValue } from './prefix.js';
import { getView, inView, MAIN_LINE, type View } from './view.js';

/** The first order field's value, and whatever further fields it takes to tell the order from others. */
export interface OrderAddress {
  value: string;
  fields?: unknown;
}

/** Undefined leaves a thing as it is, and null clears it. */
export interface OrderDetails {
  tag?: unknown;
  position?: unknown;
  metadata?: unknown;
}

export interface OrderFilter {
  tag?: OptionalText;
  tagPrefix?: OptionalText;
  machine?: OptionalText;
  branch?: OptionalText;
  afterOrder?: OptionalText;
  beforeOrder?: OptionalText;
}

function noSuchOrder(suite: Suite, { value, fields }: OrderAddress): never {
  const further = Object.entries(readFurtherFields(suite, fields)).map(
    ([name, text]) => `${name} ${quote(text)}`,
  );
  return missing(
    suite,
    further.length > 0 ? `order with ${further.join(', ')} and the value` : 'order',
    value,
  );
}

export const loadOrder = loaderOf('order', rowsById<Order>(ORDER_COLUMNS, sql`"order"`));

function selectAt(suite: Suite, { value, fields }: OrderAddress): Sql {
  return sql`
    SELECT ${ORDER_COLUMNS} FROM "order"
    WHERE suite_id = ${suite.id} AND value = ${value} AND fields @> ${jsonb(readFurtherFields(suite, fields))} LIMIT 2`;
}

function unambiguous(suite: Suite, [order, other]: Order[]): Order | undefined {
  if (!other) return order;
  const further = orderFieldsOf(suite)
    .slice(1)
    .map(({ name }) => quote(name));
  throw conflict(
    `Several orders have the value ${quote(other.value)}; tell them apart by ${further.join(', ')}`,
  );
}

/** For a write, which takes no prefix. */
export async function lockOrder(tx: Transaction, suite: Suite, address: OrderAddress): Promise<Order> {
  const found = await tx.$queryRaw<Order[]>`${selectAt(suite, address)} FOR UPDATE`;
  return unambiguous(suite, found) ?? noSuchOrder(suite, address);
}

/** For a write that only refers to the order. */
export async function getExactOrder({ read }: Context, suite: Suite, address: OrderAddress): Promise<Order> {
  return unambiguous(suite, await read<Order>(selectAt(suite, address))) ?? noSuchOrder(suite, address);
}

export const findOrder = requires('read', async (context, suite: Suite, address: OrderAddress) => {
  const value = await completeValue(context, suite.id, address.value);
  return unambiguous(suite, await context.read<Order>(selectAt(suite, { ...address, value })));
});

export const getOrder = requires(
  'read',
  async (context, suite: Suite, address: OrderAddress) =>
    (await findOrder(context, suite, address)) ?? noSuchOrder(suite, address),
);

/** The sort keys of the first and the last order with this value. They differ only with further order fields. */
export async function spanOf(
  context: Context,
  suite: Suite,
  given: string,
): Promise<{ first: string; last: string }> {
  const value = await completeValue(context, suite.id, given);
  const [span] = await context.read<{ first: string; last: string }>(sql`
    SELECT min(sort_key) AS first, max(sort_key) AS last FROM "order"
    WHERE suite_id = ${suite.id} AND value = ${value} GROUP BY value`);
  return span ?? noSuchOrder(suite, { value });
}

/** The condition that a column of sort keys lies strictly between two orders, where those are given. */
export async function betweenOrders(
  context: Context,
  suite: Suite,
  view: View,
  column: Sql,
  { afterOrder, beforeOrder }: Pick<OrderFilter, 'afterOrder' | 'beforeOrder'>,
): Promise<Sql> {
  const [after, before] = await Promise.all(
    [afterOrder, beforeOrder].map(async (value) => (value ? spanOf(context, suite, value) : undefined)),
  );
  const keyOf = (key: string): string => (view === MAIN_LINE ? mainLineKey(key) : key);
  return allOf([
    after && sql`${column} > ${keyOf(after.last)}`,
    before && sql`${column} < ${keyOf(before.first)}`,
  ]);
}

export const listOrders = requires(
  'read',
  async (context, suite: Suite, filter: OrderFilter, sort: OptionalText) => {
    const { tag, tagPrefix, machine } = filter;
    const { descending } = parseSort(sort ?? 'ordinal', ['ordinal']);
    const view = await getView(context, suite, filter.branch);
    return sqlList<Order>(context.read, {
      name: `orders ${suite.id}`,
      select: ORDER_COLUMNS,
      from: sql`"order"`,
      where: [
        sql`suite_id = ${suite.id}`,
        tag && sql`tag = ${tag}`,
        tagPrefix && sql`starts_with(tag, ${tagPrefix})`,
        machine &&
          sql`EXISTS (
          SELECT FROM run WHERE run.order_key = "order".sort_key
            AND run.machine_id = (SELECT id FROM machine WHERE suite_id = ${suite.id} AND name = ${machine}))`,
        inView(view, sql`sort_key`),
        await betweenOrders(context, suite, view, sql`sort_key`, filter),
      ],
      sort: [{ column: sql`sort_key`, of: (order) => order.sortKey, descending }],
    });
  },
);

export const createOrder = requires(
  'submit',
  (context, suiteName: string, input: OrderDetails & { fields?: unknown }) =>
    writeToSuite(context, suiteName, async (tx, suite) => {
      const fields = readFields(suite, input.fields);
      const order = await insertOrder(tx, suite, {
        fields,
        position: readOrderPosition(input.position, "'order_position'"),
        tag: readTag(input.tag),
        metadata: readMetadata(suite, input.metadata),
      });
      if (!order)
        throw conflict(`Suite '${suite.name}' already has the order ${describeOrder(suite, fields)}`);
      return order;
    }),
);

export const updateOrder = requires(
  'manage',
  (context, suiteName: string, address: OrderAddress, changes: OrderDetails) =>
    writeToSuite(context, suiteName, async (tx, suite) => {
      const order = await lockOrder(tx, suite, address);
      if (changes.position !== undefined) {
        await placeOrder(tx, suite, order, {
          position: readOrderPosition(changes.position, "'order_position'"),
        });
      }
      return onlyRow(
        await tx.$queryRaw<Order[]>`
        UPDATE "order" SET tag = ${changes.tag === undefined ? order.tag : readTag(changes.tag)},
          metadata = jsonb_strip_nulls(metadata || ${jsonb(readMetadata(suite, changes.metadata))})
        WHERE id = ${order.id} RETURNING ${ORDER_COLUMNS}`,
      );
    }),
);
