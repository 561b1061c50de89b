import { conflict } from '../../api/errors.js';
import type { Transaction } from '../../db/client.js';
import { digestOf } from '../../db/digest.js';
import { jsonb, onlyRow, sql } from '../../db/sql.js';
import type { Report } from '../../formats/report/report.js';
import { requestAnalysisOfMove } from '../../db/jobs/pending-analysis.js';
import { orderFieldsOf, type Suite } from '../suites/suite.js';
import {
  describeOrder,
  fieldsOf,
  type Order,
  ORDER_COLUMNS,
  type OrderFields,
  positionOf,
  valuesOf,
} from './order.js';
import { numberIn, ownNumber, sortKeyOf } from './sort-key.js';

export interface NewOrder {
  fields: OrderFields;
  position: number | null;
  tag?: string | null;
  metadata?: Record<string, string | null>;
}

const identityOf = (suite: Suite, fields: OrderFields): string =>
  digestOf(JSON.stringify(valuesOf(suite, fields)));

function numberOf(suite: Suite, fields: OrderFields, position: number | null): string | undefined {
  return ownNumber(
    orderFieldsOf(suite).map(({ name, sort }) => ({ value: fields[name] ?? '', sort })),
    position,
  );
}

/** The place of an order that arrives now. `movingId` is a stored order that arrives again. */
async function arrive(
  tx: Transaction,
  suite: Suite,
  { fields, position }: NewOrder,
  movingId = 0,
): Promise<{ arrival: number; sortKey: string }> {
  const { arrival, lastKey } = onlyRow(
    await tx.$queryRaw<{ arrival: number; lastKey: string | null }[]>`
      SELECT nextval(pg_get_serial_sequence('"order"', 'arrival'))::int AS arrival,
        (SELECT max(sort_key) FROM "order" WHERE suite_id = ${suite.id} AND id <> ${movingId}) AS "lastKey"`,
  );
  const number = numberOf(suite, fields, position) ?? (lastKey === null ? '' : numberIn(lastKey));
  return { arrival, sortKey: sortKeyOf(number, arrival) };
}

/** Gives nothing if the order exists. */
export async function insertOrder(
  tx: Transaction,
  suite: Suite,
  order: NewOrder,
): Promise<Order | undefined> {
  const { fields, position, tag = null, metadata = {} } = order;
  const { arrival, sortKey } = await arrive(tx, suite, order);
  const [inserted] = await tx.$queryRaw<Order[]>`
    INSERT INTO "order" (suite_id, value, fields, digest, position, arrival, sort_key, tag, metadata)
    VALUES (${suite.id}, ${valuesOf(suite, fields)[0]}, ${jsonb(fields)}, ${identityOf(suite, fields)},
      ${position}::bigint, ${arrival}, ${sortKey}, ${tag}, jsonb_strip_nulls(${jsonb(metadata)}))
    ON CONFLICT (suite_id, digest) DO NOTHING RETURNING ${ORDER_COLUMNS}`;
  return inserted;
}

/** Gives a locked order a position, or with null places it as if it had just arrived. */
export async function moveOrder(
  tx: Transaction,
  suite: Suite,
  order: Order,
  position: number | null,
): Promise<Order> {
  if (position === positionOf(order)) return order;
  const fields = fieldsOf(order);
  const place =
    position === null
      ? await arrive(tx, suite, { fields, position }, order.id)
      : { sortKey: sortKeyOf(numberOf(suite, fields, position) ?? '', order.arrival) };
  const moved = await tx.order.update({ where: { id: order.id }, data: { position, ...place } });
  await requestAnalysisOfMove(tx, order.id, order.sortKey);
  return moved;
}

/** Gets or creates a report's order, which then stays where it is until the transaction ends. */
export async function claimOrder(
  tx: Transaction,
  suite: Suite,
  { fields, position }: Report['order'],
): Promise<Order> {
  const [stored] = await tx.$queryRaw<Order[]>`
    SELECT ${ORDER_COLUMNS} FROM "order" WHERE suite_id = ${suite.id} AND digest = ${identityOf(suite, fields)}
    ${position === null ? sql`FOR KEY SHARE` : sql`FOR UPDATE`}`;
  if (!stored) {
    // If another submission got there first, its order can now be seen.
    return (
      (await insertOrder(tx, suite, { fields, position })) ?? claimOrder(tx, suite, { fields, position })
    );
  }
  if (position === null) return stored;

  const storedPosition = positionOf(stored);
  if (storedPosition !== null && storedPosition !== position) {
    throw conflict(
      `Order ${describeOrder(suite, fields)} has order_position ${storedPosition}, but ${position} in the report; ` +
        'correct the report, or update the order to move it',
    );
  }
  return moveOrder(tx, suite, stored, position);
}
