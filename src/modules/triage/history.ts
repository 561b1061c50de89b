// What has happened to each regression, and who did it.
import type { Context } from '../../api/context.js';
import type { Transaction } from '../../db/client.js';
import { type HistoryEntry, type HistoryKind, Prisma, type Regression } from '../../db/generated/client.js';
import type { List } from '../../db/paging/list.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { columnsOf, jsonText, sql, type Sql } from '../../db/sql.js';
import { worstOfEach } from './impact.js';
import { describeChange } from './title.js';

export type { HistoryEntry };

export const HISTORY_KINDS: Record<HistoryKind, string> = {
  opened: 'It was opened.',
  note: 'Someone left a note.',
  state: 'Its state changed.',
  title: 'Someone changed its title.',
  bug: 'Its bug changed.',
  assignee: 'Its assignee changed.',
  culprit: 'Its culprit changed.',
  merged: 'Another regression was merged into it.',
  merged_into: 'It was merged into another regression.',
  split: 'Some of its indicators were split off into another regression.',
  split_from: 'It was split off from another regression.',
  indicators_added: 'It gained indicators.',
  indicators_removed: 'It lost indicators.',
};

export const ABOUT_ENTRY = {
  at: 'When it happened.',
  by: "The key's name, or null for the detector.",
  from: 'The value before an edit.',
  to: 'The value after an edit.',
  text: "A note's text, or the worst of the indicators that came or went.",
  count: 'How many indicators came or went.',
  otherUuid: 'The other regression of a merge or a split, or the one that a note was merged from.',
};

/** A key's name, or null for the detector. */
export type Author = string | null;

export const DETECTOR: Author = null;

export const authorOf = ({ caller }: Context): Author => caller.keyName ?? 'operator';

export type NewEntry = Pick<HistoryEntry, 'regressionId' | 'kind'> & Partial<Omit<HistoryEntry, 'id' | 'by'>>;

const COLUMNS = columnsOf('history_entry', Prisma.HistoryEntryScalarFieldEnum);

/** Adds to regressions' histories, which also makes them count as updated. */
export async function record(
  tx: Transaction,
  by: Author,
  entries: readonly NewEntry[],
): Promise<HistoryEntry[]> {
  if (entries.length === 0) return [];
  // Not the transaction's time, which is from before it waited for its turn. Nor may a slow clock put an entry before the last.
  const now = sql`greatest(statement_timestamp(), (SELECT updated_at FROM regression WHERE id = "regressionId"))`;
  return tx.$queryRaw`
    WITH added AS (
      INSERT INTO history_entry (regression_id, at, by, kind, "from", "to", text, count, other_uuid)
      SELECT "regressionId", coalesce(at, ${now}), ${by}::text, kind, "from", "to", text, count, "otherUuid"
      FROM json_to_recordset(${jsonText(entries)}) AS given("regressionId" int, at timestamptz, kind history_kind,
        "from" text, "to" text, text text, count int, "otherUuid" uuid)
      RETURNING *
    ), updated AS (
      UPDATE regression SET updated_at = latest.at
      FROM (SELECT regression_id, max(at) AS at FROM added GROUP BY 1) latest WHERE id = regression_id
    )
    SELECT ${COLUMNS} FROM added history_entry`;
}

const EDITABLE = ['title', 'bug', 'assignee', 'culprit', 'state'] as const;

/** An entry for each field that differs. */
export function editsBetween(before: Regression, after: Regression): NewEntry[] {
  return EDITABLE.filter((kind) => before[kind] !== after[kind]).map((kind) => ({
    regressionId: before.id,
    kind,
    from: before[kind],
    to: after[kind],
  }));
}

/** Records that the indicators which meet a condition have just been added, or are about to be removed. */
export async function recordIndicators(
  tx: Transaction,
  by: Author,
  kind: 'indicators_added' | 'indicators_removed',
  indicators: Sql,
): Promise<void> {
  const entries = (await worstOfEach(tx, indicators)).map((worst) => ({
    regressionId: worst.regressionId,
    kind,
    count: worst.count,
    text: `${describeChange(worst)} on ${worst.machineName}`,
  }));
  await record(tx, by, entries);
}

/** Copies notes with their authors and times. One that has come round again by merges is not doubled. */
export async function copyNotes(
  tx: Transaction,
  sourceIds: readonly number[],
  targetId: number,
): Promise<void> {
  await tx.$executeRaw`
    INSERT INTO history_entry (regression_id, at, by, kind, text, other_uuid)
    SELECT DISTINCT ON (at, by, text) ${targetId}::int, at, by, kind, text, coalesce(other_uuid, uuid)
    FROM history_entry note JOIN regression ON regression.id = regression_id
    WHERE regression_id = ANY(${sourceIds}::int[]) AND kind = 'note' AND NOT EXISTS (
      SELECT FROM history_entry own
      WHERE own.regression_id = ${targetId} AND own.at = note.at AND (own.by, own.text) = (note.by, note.text))`;
}

/** Oldest first. */
export function historyOf({ read }: Context, regression: { id: number }): List<HistoryEntry> {
  return sqlList<HistoryEntry>(read, {
    name: `history ${regression.id}`,
    select: COLUMNS,
    from: sql`history_entry`,
    where: [sql`regression_id = ${regression.id}`],
    sort: [
      { column: sql`history_entry.at`, of: ({ at }) => at, isTime: true },
      { column: sql`history_entry.id`, of: ({ id }) => id },
    ],
  });
}
