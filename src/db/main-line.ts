// A branch's order has the sort key that it would have on the main line, behind a mark that sorts after every key.
// So the main line is one range of each index of sort keys, however many branches are stored.
import { sql, type Sql } from './sql.js';

const MARK = '~';

export const isOnMainLine = (sortKey: string): boolean => !sortKey.startsWith(MARK);

export const mainLineKey = (sortKey: string): string => (isOnMainLine(sortKey) ? sortKey : sortKey.slice(1));

export const branchKey = (sortKey: string): string => MARK + mainLineKey(sortKey);

/** The condition on a column of sort keys. The mark is spelt out, so that a prepared statement is planned for it. */
export const onMainLine = (column: Sql): Sql => sql`${column} < '~'`;

/** `mainLineKey` of a column. */
export const placeOnMainLine = (column: Sql): Sql => sql`ltrim(${column}, '~')`;
