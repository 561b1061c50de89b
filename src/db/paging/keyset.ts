import { allOf, commaList, type Condition, sql, type Sql } from '../sql.js';
import type { Key, Range } from './list.js';

export interface SortColumn<Row> {
  column: Sql;
  of: (row: Row) => number | string | Date;
  /** Set for a time, which a key holds as text. */
  isTime?: boolean;
  /** Set for a float, which a key holds as text too, since a batched read takes numbers for integers. */
  isFloat?: boolean;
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

export function nameOf<Row>({ name, sort }: ListQuery<Row>): string {
  return `${name} ${sort.map(({ column, descending }) => (descending ? '-' : '') + column.text).join()}`;
}

export function keyOfRow<Row>({ sort }: ListQuery<Row>, row: Row): Key {
  return sort.map(({ of }) => of(row)).map((value) => (value instanceof Date ? value.toISOString() : value));
}

export function orderBy<Row>({ sort }: ListQuery<Row>, backward = false): Sql {
  const keys = sort.map(({ column, descending = false }) =>
    descending === backward ? column : sql`${column} DESC`,
  );
  return sql`ORDER BY ${commaList(keys)}`;
}

/** The condition that a row lies between a range's keys, or also at one of them. */
export function within<Row>({ sort }: ListQuery<Row>, { after, before }: Range, inclusive = false): Sql {
  const reversed = sort.map((column) => ({ ...column, descending: !column.descending }));
  return allOf([after && follows(sort, after, inclusive), before && follows(reversed, before, inclusive)]);
}

/** Spelt `a >= x AND (a > x OR …)`, which an index on `a` can seek to whatever the directions. */
function follows<Row>([first, ...rest]: readonly SortColumn<Row>[], key: Key, inclusive: boolean): Sql {
  if (!first) return inclusive ? sql`TRUE` : sql`FALSE`;
  const { column, descending, isTime, isFloat } = first;
  const value = isTime ? sql`${key[0]}::timestamptz` : isFloat ? sql`${key[0]}::float8` : sql`${key[0]}`;
  const [past, atOrPast] = descending ? [sql`<`, sql`<=`] : [sql`>`, sql`>=`];
  return sql`${column} ${atOrPast} ${value}
    AND (${column} ${past} ${value} OR ${follows(rest, key.slice(1), inclusive)})`;
}
