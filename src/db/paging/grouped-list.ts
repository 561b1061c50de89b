import type { Reader } from '../batched-reader.js';
import { afford, type Meter } from '../meter.js';
import { allOf, onlyRow, sql, type Sql } from '../sql.js';
import { keyOfRow, type ListQuery, nameOf, orderBy, within } from './keyset.js';
import { type Key, type List, type Range, readWhole } from './list.js';

export interface GroupQuery<Row> extends ListQuery<Row> {
  /** How many items a row holds, which may be none. */
  size: { column: Sql; of: (row: Row) => number };
  /** Another query, which has the same rows in this range and finds them sooner. */
  tunedFor?: (range: Range) => Promise<GroupQuery<Row>> | GroupQuery<Row>;
}

/** How a list's items are made of its rows, and found in them again. Indexes are from 0. */
export interface Items<Row, Item> {
  /** Reads whatever else a page's items need. Gives nothing if some of that has just been deleted. */
  makerFor: (rows: Row[]) => Promise<((row: Row, index: number) => Item) | undefined>;
  placeOf: (item: Item) => [Row, number];
}

/** Selects the rows that hold the items of a range. */
export function selectGroups<Row>(query: GroupQuery<Row>, range: Range): Sql {
  // A row is repeated for each item, so that the limit counts items. One at a key may have none left to give.
  const repeats = sql`CASE WHEN ${within(query, range)} THEN ${query.size.column} ELSE 1 END`;
  return sql`
    SELECT * FROM (
      SELECT ${query.select}, generate_series(1, ${repeats}) AS nth
      FROM ${query.from} WHERE ${allOf(query.where)} AND ${within(query, range, true)}
      ${orderBy(query, range.backward)} LIMIT ${range.limit + 2}
    ) repeated WHERE nth = 1`;
}

/** A list with several items in each row, which is much quicker to send and decode than a row for each. */
export function groupedList<Row, Item>(
  { read, budget }: { read: Reader; budget?: Meter },
  query: GroupQuery<Row>,
  items: Items<Row, Item>,
): List<Item> {
  async function makeItems(found: Row[], range: Range): Promise<Item[] | undefined> {
    const make = await items.makerFor(found);
    if (!make) return undefined;
    const held = found.reduce((sum, row) => sum + query.size.of(row), 0);
    await afford(budget, Math.min(held, range.limit));
    return itemsOf(query, found, range, make);
  }

  return {
    name: nameOf(query),
    keyOf(item) {
      const [row, index] = items.placeOf(item);
      return [...keyOfRow(query, row), index];
    },
    read: (range) =>
      readWhole(
        async () => read<Row>(selectGroups((await query.tunedFor?.(range)) ?? query, range)),
        (found) => makeItems(found, range),
      ),
    async count() {
      const statement = sql`SELECT coalesce(sum(${query.size.column}), 0)::float8 AS count
        FROM ${query.from} WHERE ${allOf(query.where)}`;
      return onlyRow(await read<{ count: number }>(statement)).count;
    },
  };
}

function itemsOf<Row, Item>(
  query: GroupQuery<Row>,
  rows: readonly Row[],
  range: Range,
  make: (row: Row, index: number) => Item,
): Item[] {
  const indexAt = (key: Key | undefined, row: Row): number | undefined =>
    key && keyOfRow(query, row).every((value, i) => value === key[i]) ? Number(key.at(-1)) : undefined;

  const items: Item[] = [];
  rows.forEach((row, place) => {
    const isOuter = place === 0 || place === rows.length - 1;
    const start = ((isOuter ? indexAt(range.after, row) : undefined) ?? -1) + 1;
    const end = Math.min((isOuter ? indexAt(range.before, row) : undefined) ?? Infinity, query.size.of(row));
    for (let i = 0; i < end - start && items.length < range.limit; i++) {
      items.push(make(row, range.backward ? end - 1 - i : start + i));
    }
  });
  return items;
}
