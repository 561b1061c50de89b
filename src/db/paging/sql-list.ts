import type { Reader } from '../batched-reader.js';
import { allOf, commaList, type Condition, onlyRow, sql, type Sql } from '../sql.js';
import type { Key, List } from './list.js';

export interface SortColumn<Row> {
  column: Sql;
  of: (row: Row) => number | string | Date;
  /** Set for a time, which a key holds as text. */
  isTime?: boolean;
  descending?: boolean;
}

export interface ListQuery<Row> {
  name: string;
  select: Sql;
  from: Sql;
  where: readonly Condition[];
  /** Together these must tell every two rows apart, and none may be null. */
  sort: readonly SortColumn<Row>[];
}

export interface SqlList<Row> extends List<Row> {
  readAtOffset: (offset: number, limit: number) => Promise<Row[]>;
}

export function sqlList<Row>(
  read: Reader,
  { name, select, from, where, sort }: ListQuery<Row>,
): SqlList<Row> {
  const reversed = sort.map((column) => ({ ...column, descending: !column.descending }));
  const rowsOf = (bounds: Condition[], order: readonly SortColumn<Row>[]): Sql => sql`
    SELECT ${select} FROM ${from} WHERE ${allOf([...where, ...bounds])}
    ORDER BY ${commaList(order.map(({ column, descending }) => (descending ? sql`${column} DESC` : column)))}`;

  return {
    name: `${name} ${sort.map(({ column, descending }) => (descending ? '-' : '') + column.text).join()}`,
    keyOf: (row) =>
      sort.map(({ of }) => of(row)).map((value) => (value instanceof Date ? value.toISOString() : value)),
    read({ after, before, backward, limit, inclusive = false }) {
      const bounds = [
        after && follows(sort, after, inclusive),
        before && follows(reversed, before, inclusive),
      ];
      return read(sql`${rowsOf(bounds, backward ? reversed : sort)} LIMIT ${limit}`);
    },
    readAtOffset: (offset, limit) => read(sql`${rowsOf([], sort)} OFFSET ${offset} LIMIT ${limit}`),
    async count() {
      const statement = sql`SELECT count(*)::float8 AS count FROM ${from} WHERE ${allOf(where)}`;
      return onlyRow(await read<{ count: number }>(statement)).count;
    },
  };
}

/** Spelt `a >= x AND (a > x OR …)`, which an index on `a` can seek to whatever the directions. */
function follows<Row>([first, ...rest]: readonly SortColumn<Row>[], key: Key, inclusive: boolean): Sql {
  if (!first) return inclusive ? sql`TRUE` : sql`FALSE`;
  const { column, descending, isTime } = first;
  const value = isTime ? sql`${key[0]}::timestamptz` : sql`${key[0]}`;
  const [past, atOrPast] = descending ? [sql`<`, sql`<=`] : [sql`>`, sql`>=`];
  return sql`${column} ${atOrPast} ${value}
    AND (${column} ${past} ${value} OR ${follows(rest, key.slice(1), inclusive)})`;
}
