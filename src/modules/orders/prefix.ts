import type { Context } from '../../api/context.js';
import { conflict } from '../../api/errors.js';
import { sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';

const PREFIX = /^(?!.{40}$)[0-9a-f]{7,63}$/i;
const MAX_CANDIDATES = 10;

/** The value that a reader means: itself if an order has it, or else the one full hash that it begins. */
export async function completeValue({ read }: Context, suiteId: number, value: string): Promise<string> {
  if (!PREFIX.test(value)) return value;
  const prefix = value.toLowerCase();
  const rows = await read<{ value: string }>(sql`
    SELECT value FROM "order" WHERE suite_id = ${suiteId} AND (value = ${value}
      OR value > ${prefix} AND value < ${`${prefix}g`} AND value ~ '^([0-9a-f]{40}|[0-9a-f]{64})$')
    GROUP BY value ORDER BY value <> ${value}, value LIMIT ${MAX_CANDIDATES + 1}`);
  const [first = value, ...others] = rows.map((row) => row.value);
  if (first === value || others.length === 0) return first;
  const shown = [first, ...others].map((hash, i) => (i < MAX_CANDIDATES ? hash : 'and more'));
  throw conflict(
    `Several orders begin with ${quote(value)}; give more digits to choose from ${shown.join(', ')}`,
  );
}
