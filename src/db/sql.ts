import { Prisma } from './generated/client.js';

export type Sql = Prisma.Sql;

/** Builds a statement. Values become parameters, and nested fragments are spliced in. */
export const sql = Prisma.sql;

/** A part of a WHERE clause, or a falsy value for a filter that was not given. */
export type Condition = Sql | false | '' | null | undefined;

export function allOf(conditions: readonly Condition[]): Sql {
  const given = conditions.filter((condition) => typeof condition === 'object' && condition !== null);
  return given.length > 0 ? Prisma.join(given, ' AND ') : sql`TRUE`;
}

export function commaList(parts: readonly Sql[]): Sql {
  return Prisma.join(parts);
}

/** JSON goes in as text, since Prisma's own encoding gives keys such as `__proto__` a meaning. */
export function jsonb(value: unknown): Sql {
  return sql`${JSON.stringify(value)}::jsonb`;
}

/** For a long list that is only taken apart, where building a jsonb first would be waste. */
export function jsonText(value: unknown): Sql {
  return sql`${JSON.stringify(value)}::json`;
}

/** A model's columns under its field names, as Prisma gives them, except that the JSON field `asText` is not parsed. */
export function columnsOf(table: string, fields: Readonly<Record<string, string>>, asText?: string): Sql {
  const column = (field: string): string => field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  const columns = Object.keys(fields).map(
    (field) => `"${table}"."${column(field)}"${field === asText ? '::text' : ''} AS "${field}"`,
  );
  return Prisma.raw(columns.join(', '));
}

export function timestamptz(time: Date): Sql {
  return sql`${time.toISOString()}::timestamptz`;
}

/** Many byte strings as one parameter. Each one's `start` and `size` are for SQL's `substr`. */
export function joinBytes(parts: readonly Uint8Array[]): {
  bytes: Buffer;
  spans: { start: number; size: number }[];
} {
  let end = 1;
  const spans = parts.map(({ length }) => ({ start: (end += length) - length, size: length }));
  return { bytes: Buffer.concat(parts), spans };
}

export interface NameFilter {
  nameContains?: string | null | undefined;
  namePrefix?: string | null | undefined;
}

/** Matches without LIKE, so that `%` and `_` are ordinary characters. */
export function nameMatches(column: Sql, { nameContains, namePrefix }: NameFilter): Sql {
  return allOf([
    nameContains && sql`strpos(${column}, ${nameContains}) > 0`,
    namePrefix && sql`starts_with(${column}, ${namePrefix})`,
  ]);
}

/** The row of a statement that always gives one. */
export function onlyRow<Row>([row]: readonly Row[]): Row {
  if (row === undefined) throw new Error('A statement that always gives a row gave none');
  return row;
}
