import { conflict } from '../../api/errors.js';
import type { Transaction } from '../../db/client.js';
import { digestOf } from '../../db/sha256.js';
import { branchKey, mainLineKey, onMainLine } from '../../db/main-line.js';
import { jsonb, onlyRow, sql, type Sql } from '../../db/sql.js';
import type { Report } from '../../formats/report/report.js';
import { requestAnalysisOfMove } from '../../db/jobs/pending-analysis.js';
import { orderFieldsOf, type Suite } from '../suites/suite.js';
import { storeCommit } from './commit.js';
import {
  branchIn,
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
  branch?: string | null;
  tag?: string | null;
  metadata?: Record<string, string | null>;
  /** The number in its sort key, where another system has decided its place. */
  number?: string | undefined;
}

const identityOf = (suite: Suite, fields: OrderFields): string =>
  digestOf(JSON.stringify(valuesOf(suite, fields)));

const selectOrder = (suite: Suite, fields: OrderFields): Sql => sql`
  SELECT ${ORDER_COLUMNS} FROM "order" WHERE suite_id = ${suite.id} AND digest = ${identityOf(suite, fields)}`;

function numberOf(suite: Suite, fields: OrderFields, position: number | null): string | undefined {
  return ownNumber(
    orderFieldsOf(suite).map(({ name, sort }) => ({ value: fields[name] ?? '', sort })),
    position,
  );
}

/** The place on the main line of an order that arrives now. `movingId` is a stored order that arrives again. */
async function arrive(
  tx: Transaction,
  suite: Suite,
  { fields, position, number: given }: NewOrder,
  movingId = 0,
): Promise<{ arrival: number; sortKey: string }> {
  const { arrival, lastKey } = onlyRow(
    await tx.$queryRaw<{ arrival: number; lastKey: string | null }[]>`
      SELECT nextval(pg_get_serial_sequence('"order"', 'arrival'))::int AS arrival,
        (SELECT max(sort_key) FROM "order" WHERE suite_id = ${suite.id} AND ${onMainLine(sql`sort_key`)}
          AND id <> ${movingId}) AS "lastKey"`,
  );
  const number = given ?? numberOf(suite, fields, position) ?? (lastKey === null ? '' : numberIn(lastKey));
  return { arrival, sortKey: sortKeyOf(number, arrival) };
}

const keyOn = (branch: string | null, sortKey: string): string =>
  branch === null ? mainLineKey(sortKey) : branchKey(sortKey);

/** Gives nothing if the order exists. */
export async function insertOrder(
  tx: Transaction,
  suite: Suite,
  order: NewOrder,
): Promise<Order | undefined> {
  const { fields, position, branch = null, tag = null, metadata = {} } = order;
  const { arrival, sortKey } = await arrive(tx, suite, order);
  const [inserted] = await tx.$queryRaw<Order[]>`
    INSERT INTO "order" (suite_id, value, fields, digest, position, arrival, sort_key, branch, tag, metadata)
    VALUES (${suite.id}, ${valuesOf(suite, fields)[0]}, ${jsonb(fields)}, ${identityOf(suite, fields)},
      ${position}::bigint, ${arrival}, ${keyOn(branch, sortKey)}, ${branch}, ${tag},
      jsonb_strip_nulls(${jsonb(metadata)}))
    ON CONFLICT (suite_id, digest) DO NOTHING RETURNING ${ORDER_COLUMNS}`;
  return inserted;
}

/** Gets or creates an order, and holds it in its place. Unlike a report, this never moves one. */
export async function holdOrder(tx: Transaction, suite: Suite, order: NewOrder): Promise<Order> {
  const [stored] = await tx.$queryRaw<Order[]>`${selectOrder(suite, order.fields)} FOR KEY SHARE`;
  return stored ?? (await insertOrder(tx, suite, order)) ?? holdOrder(tx, suite, order);
}

interface Move {
  /** Null places the order as if it had just arrived. */
  position?: number | null;
  branch?: string | null;
  arrivesAgain?: boolean;
}

/** Gives a locked order another position or branch, and has the main line examined where it left and where it went. */
export async function placeOrder(tx: Transaction, suite: Suite, order: Order, move: Move): Promise<Order> {
  const { position = positionOf(order), branch = order.branch, arrivesAgain = false } = move;
  const fields = fieldsOf(order);
  let place = { arrival: order.arrival, sortKey: order.sortKey };
  if (position !== positionOf(order) || arrivesAgain) {
    if (position === null) place = await arrive(tx, suite, { fields, position }, order.id);
    else place.sortKey = sortKeyOf(numberOf(suite, fields, position) ?? '', order.arrival);
  } else if (branch === order.branch) {
    return order;
  }
  const moved = onlyRow(
    await tx.$queryRaw<Order[]>`
      UPDATE "order" SET position = ${position}::bigint, arrival = ${place.arrival}, branch = ${branch},
        sort_key = ${keyOn(branch, place.sortKey)}, ancestors = ${branch === null ? sql`'{}'` : sql`ancestors`}
      WHERE id = ${order.id} RETURNING ${ORDER_COLUMNS}`,
  );
  await requestAnalysisOfMove(tx, order.id, order.sortKey);
  return moved;
}

/** Gets or creates a report's order, which then stays where it is until the transaction ends. */
export async function claimOrder(tx: Transaction, suite: Suite, given: Report['order']): Promise<Order> {
  const order = await claimPlace(
    tx,
    suite,
    { ...given, branch: branchIn(suite, given.commit?.branch) },
    given.commit !== undefined,
  );
  if (given.commit) await storeCommit(tx, order, given.commit);
  return order;
}

async function claimPlace(
  tx: Transaction,
  suite: Suite,
  given: NewOrder & Pick<Order, 'branch'>,
  willChange: boolean,
): Promise<Order> {
  const select = selectOrder(suite, given.fields);
  // A plain report for the main line changes nothing in its order, so machines need not take turns at it.
  const [shared] =
    willChange || given.position !== null
      ? []
      : await tx.$queryRaw<Order[]>`${select} AND branch IS NULL FOR KEY SHARE`;
  if (shared) return shared;
  const [stored] = await tx.$queryRaw<Order[]>`${select} FOR UPDATE`;
  if (stored) return placeOrder(tx, suite, stored, moveFor(suite, stored, given));
  // If another submission got there first, its order can now be seen.
  return (await insertOrder(tx, suite, given)) ?? claimPlace(tx, suite, given, willChange);
}

/** Where a report takes an order that exists. None takes one off the main line. */
function moveFor(
  suite: Suite,
  stored: Order,
  { fields, position, branch }: NewOrder & Pick<Order, 'branch'>,
): Move {
  const storedPosition = positionOf(stored);
  const move = { position: position ?? storedPosition };
  if (stored.branch === null) {
    if (storedPosition === null || storedPosition === move.position) return move;
    throw conflict(
      `Order ${describeOrder(suite, fields)} has order_position ${storedPosition}, but ${String(position)} in the report; ` +
        'correct the report, or update the order to move it',
    );
  }
  // The main line has gone on since a commit with no number of its own was first seen.
  if (branch === null)
    return { ...move, branch, arrivesAgain: numberOf(suite, fields, move.position) === undefined };
  // Two branches can share a commit, which stays with the first that has a real name.
  return stored.branch.startsWith('detached/') ? { ...move, branch } : move;
}
