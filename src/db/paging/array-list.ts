import type { List } from './list.js';

/** A list of distinct objects in memory. Its keys are indexes, so it must be the same at every request. */
export function arrayList<Item extends object>(name: string, items: readonly Item[]): List<Item> {
  const indexes = new Map<Item, number>();
  return {
    name,
    keyOf: (item) => [indexes.get(item) ?? 0],
    count: () => Promise.resolve(items.length),
    read({ after, before, backward, limit }) {
      const [from, to] = [after ? Number(after[0]) + 1 : 0, before ? Number(before[0]) : items.length];
      const start = backward ? Math.max(from, to - limit) : from;
      const page = items.slice(start, Math.min(to, start + limit));
      page.forEach((item, i) => indexes.set(item, start + i));
      return Promise.resolve(backward ? page.reverse() : page);
    },
  };
}
