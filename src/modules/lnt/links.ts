// What each of LNT's rows has become here. A later import goes by these, and so do LNT's addresses.
import type { Transaction } from '../../db/client.js';
import type { RegressionState } from '../../db/generated/enums.js';
import { jsonText, sql, type Sql } from '../../db/sql.js';
import type { OrderFields } from '../orders/order.js';
import type { Suite } from '../suites/suite.js';

/** Things that were left out, by the reason: how many they are, and the names of the first few. */
export type Omitted = Record<string, { count: number; names: string[] }>;

/** What LNT said when it was last read, by the kind of row. Ids are LNT's, except where it says otherwise. */
export interface Seen {
  /** Its one link has the id 0. The names are those here, in the sequence of LNT's field indexes. */
  suite: { metrics: string[] };
  machine: { name: string; info: Record<string, string> };
  order: { fields: OrderFields };
  test: { name: string };
  run: {
    machine: number;
    order: number;
    /** Tells the run from a later one under the same id, which SQLite may give out again. */
    digest: string;
    profileIds: number[];
    testsWithProfiles: number;
    lacksProfiles: boolean;
    omitted: Omitted;
  };
  /** Its target is an order. */
  baseline: { name: string; comment: string | null };
  change: { identity: string; oldValue: number; newValue: number; isIgnored: boolean };
  /** `indicators` are the ids of field changes here. */
  regression: { title: string; bug: string | null; state: RegressionState; indicators: number[] };
}

export type Kind = keyof Seen;

export interface Link<Of extends Kind> {
  lntId: number;
  /** What it names may have been deleted since. Several links name the same thing once it has been joined or merged. */
  targetId: number;
  seen: Seen[Of];
}

export type Links<Of extends Kind> = Map<number, Link<Of>>;

/** Follows FROM. */
export const linksOf = (suite: Suite, kind: Kind): Sql =>
  sql`lnt_link WHERE lnt_link.suite_id = ${suite.id} AND kind = ${kind}`;

/** All of a kind, or those with these ids. */
export async function readLinks<Of extends Kind>(
  tx: Transaction,
  suite: Suite,
  kind: Of,
  lntIds?: readonly number[],
): Promise<Links<Of>> {
  const rows = await tx.$queryRaw<{ lntId: number; targetId: number; seen: string }[]>`
    SELECT lnt_id AS "lntId", target_id AS "targetId", seen::text FROM ${linksOf(suite, kind)}
      AND ${lntIds ? sql`lnt_id = ANY(${lntIds}::int[])` : sql`TRUE`}`;
  return new Map(rows.map((row) => [row.lntId, { ...row, seen: JSON.parse(row.seen) as Seen[Of] }]));
}

export async function saveLinks<Of extends Kind>(
  tx: Transaction,
  suite: Suite,
  kind: Of,
  links: readonly Link<Of>[],
): Promise<void> {
  if (links.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO lnt_link (suite_id, kind, lnt_id, target_id, seen)
    SELECT ${suite.id}::int, ${kind}::text, given.*
    FROM json_to_recordset(${jsonText(links)}) AS given("lntId" int, "targetId" int, seen jsonb)
    ON CONFLICT (suite_id, kind, lnt_id) DO UPDATE SET target_id = excluded.target_id, seen = excluded.seen`;
}

/** The id of what one of LNT's machines is now, or null. */
export const machineNow = (suite: Suite, lntId: number | Sql): Sql => sql`(
  SELECT id FROM machine WHERE id NOT IN (SELECT machine_id FROM pending_deletion)
    AND id = (SELECT target_id FROM ${linksOf(suite, 'machine')} AND lnt_id = ${lntId}))`;

/** LNT takes any name for a suite. */
export function suiteNameFor(lntName: string): string {
  const name = lntName.replace(/\W/g, '_');
  return /^[a-z]/i.test(name) && !['admin', 'openapi'].includes(name) ? name : `lnt_${name}`;
}
