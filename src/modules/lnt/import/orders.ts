import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Transaction } from '../../../db/client.js';
import { readOrderValue } from '../../../formats/report/fields.js';
import type { Order, OrderFields } from '../../orders/order.js';
import { holdOrder } from '../../orders/place.js';
import { ownNumber } from '../../orders/sort-key.js';
import { writeToSuite } from '../../suites/service.js';
import { type Link, readLinks, saveLinks } from '../links.js';
import { inPages, type Task } from './task.js';

export interface LntOrder {
  lntId: number;
  fields: OrderFields;
  /** For its sort key. */
  number: string;
}

/** By LNT's ids. */
export type LntOrders = Map<number | null, LntOrder>;

export async function importOrders(task: Task): Promise<LntOrders> {
  const { context, suite } = task;
  const orders = await readOrders(task);
  const links = await readLinks(context.db.prisma, suite, 'order');
  // In LNT's sequence, for a suite that sorts by arrival and for ties.
  const fresh = orders
    .filter(({ lntId, fields }) => !isDeepStrictEqual(links.get(lntId)?.seen.fields, fields))
    .sort((a, b) => Number(a.number > b.number) - Number(a.number < b.number));
  let done = 0;
  for (const page of inPages(fresh)) {
    task.step(`order ${(done += page.length)} of ${fresh.length}`);
    await writeToSuite(context, suite.name, async (tx) => {
      const made: Link<'order'>[] = [];
      for (const order of page)
        made.push(linkOf(order, await holdOrder(tx, suite, { ...order, position: null })));
      await saveLinks(tx, suite, 'order', made);
    });
  }
  return new Map(orders.map((order) => [order.lntId, order]));
}

/** Holds the order that a run is to go to. A new run brings back one that was deleted here, as a report would. */
export async function holdLntOrder(tx: Transaction, { suite }: Task, order: LntOrder): Promise<Order> {
  const held = await holdOrder(tx, suite, { ...order, position: null });
  await saveLinks(tx, suite, 'order', [linkOf(order, held)]);
  return held;
}

const linkOf = ({ lntId, fields }: LntOrder, { id }: Order): Link<'order'> => ({
  lntId,
  targetId: id,
  seen: { fields },
});

async function readOrders({ lnt, omissions, inLnt }: Task): Promise<LntOrder[]> {
  const orders = new Map<string, number>();
  const all: LntOrder[] = [];
  for await (const rows of lnt.tables.pages('Order')) {
    inLnt.orders += rows.length;
    for (const row of rows) {
      const entries = omissions.attempt('Orders that have no usable value', `order ${row.ID}`, () =>
        lnt.orderFields.map((name) => [name, readOrderValue(row, name, name)] as const),
      );
      if (!entries) continue;
      const twin = orders.get(JSON.stringify(entries));
      if (twin === undefined) orders.set(JSON.stringify(entries), row.ID);
      else
        omissions.add(
          'Orders that are joined with another of the same value',
          `order ${row.ID} with ${twin}`,
        );
      const values = lnt.orderFields.map((name) => ({
        value: digitsOf(String(row[name])),
        sort: 'value' as const,
      }));
      all.push({ lntId: row.ID, fields: Object.fromEntries(entries), number: ownNumber(values, null) ?? '' });
    }
  }
  return all;
}

/** What LNT sorts a value by. Unlike lntq, it goes by the digits of a commit hash too. */
function digitsOf(value: string): string {
  return (
    value.match(/\d+/g)?.join('.') ?? BigInt(`0x${createHash('sha1').update(value).digest('hex')}`).toString()
  );
}
