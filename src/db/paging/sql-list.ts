import type { Reader } from '../batched-reader.js';
import { allOf, onlyRow, sql } from '../sql.js';
import { keyOfRow, type ListQuery, nameOf, orderBy, within } from './keyset.js';
import type { List } from './list.js';

export interface SqlList<Row> extends List<Row> {
  readAtOffset: (offset: number, limit: number) => Promise<Row[]>;
}

/** A list with an item for each row. */
export function sqlList<Row>(read: Reader, query: ListQuery<Row>): SqlList<Row> {
  const rows = sql`FROM ${query.from} WHERE ${allOf(query.where)}`;
  return {
    name: nameOf(query),
    keyOf: (row) => keyOfRow(query, row),
    read: (range) =>
      read(sql`
        SELECT ${query.select} ${rows} AND ${within(query, range)}
        ${orderBy(query, range.backward)} LIMIT ${range.limit}`),
    readAtOffset: (offset, limit) =>
      read(sql`SELECT ${query.select} ${rows} ${orderBy(query)} OFFSET ${offset} LIMIT ${limit}`),
    count: async () =>
      onlyRow(await read<{ count: number }>(sql`SELECT count(*)::float8 AS count ${rows}`)).count,
  };
}
