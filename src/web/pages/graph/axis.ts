import { type Order, ordersOf } from '../../api/suites.js';
import type { View } from './view.js';

export interface Axis {
  /** Every order at which any of the machines has a run. A branch's own come right after its base. */
  orders: Order[];
  /** The last of those that the branch shares with the main line. */
  base?: Order | undefined;
}

export async function readAxis(
  suite: string,
  { machines, branch }: View,
  signal: AbortSignal,
): Promise<Axis> {
  async function ordersIn(name: string | null): Promise<Order[]> {
    const orders = await Promise.all(machines.map((machine) => ordersOf(suite, machine, name, signal)));
    return [...new Map(orders.flat().map((order) => [order.id, order])).values()].sort(
      (a, b) => a.ordinal - b.ordinal,
    );
  }
  const [mainLine, view] = await Promise.all([ordersIn(null), branch ? ordersIn(branch) : []]);
  const base = view.findLast(({ commit }) => commit.branch === null);
  return { base, orders: [...view, ...mainLine.filter(({ ordinal }) => ordinal > (base?.ordinal ?? -1))] };
}
