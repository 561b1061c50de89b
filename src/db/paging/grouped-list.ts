import type { Reader } from '../batched-reader.js';
import { allOf, onlyRow, sql, type Sql } from '../sql.js';
import { keyOfRow, type ListQuery, nameOf, orderBy, within } from './keyset.js';
import type { Key, List, Range } from './list.js';

export interface GroupQuery<Row> extends ListQuery<Row> {
  /** How many items a row holds, which may be none. */
  size: { column: Sql; of: (row: Row) => number };
}

export interface Member<Row> {
  row: Row;
  /** From 0. */
  index: number;
}

/** A list with several items in each row, which is much quicker to send and decode than a row for each. */
export function groupedList<Row>(read: Reader, query: GroupQuery<Row>): List<Member<Row>> {
  const rows = sql`FROM ${query.from} WHERE ${allOf(query.where)}`;
  return {
    name: nameOf(query),
    keyOf: ({ row, index }) => [...keyOfRow(query, row), index],
    async read(range) {
      // A row is repeated for each item, so that the limit counts items. One at a key may have none left to give.
      const repeats = sql`CASE WHEN ${within(query, range)} THEN ${query.size.column} ELSE 1 END`;
      const found = await read<Row>(sql`
        SELECT * FROM (
          SELECT ${query.select}, generate_series(1, ${repeats}) AS nth ${rows} AND ${within(query, range, true)}
          ${orderBy(query, range.backward)} LIMIT ${range.limit + 2}
        ) repeated WHERE nth = 1`);
      return membersOf(query, found, range);
    },
    async count() {
      const statement = sql`SELECT coalesce(sum(${query.size.column}), 0)::float8 AS count ${rows}`;
      return onlyRow(await read<{ count: number }>(statement)).count;
    },
  };
}

function membersOf<Row>(query: GroupQuery<Row>, rows: readonly Row[], range: Range): Member<Row>[] {
  const indexAt = (key: Key | undefined, row: Row): number | undefined =>
    key && keyOfRow(query, row).every((value, i) => value === key[i]) ? Number(key.at(-1)) : undefined;

  const members: Member<Row>[] = [];
  rows.forEach((row, place) => {
    const isOuter = place === 0 || place === rows.length - 1;
    const start = ((isOuter ? indexAt(range.after, row) : undefined) ?? -1) + 1;
    const end = Math.min((isOuter ? indexAt(range.before, row) : undefined) ?? Infinity, query.size.of(row));
    for (let i = 0; i < end - start && members.length < range.limit; i++) {
      members.push({ row, index: range.backward ? end - 1 - i : start + i });
    }
  });
  return members;
}
