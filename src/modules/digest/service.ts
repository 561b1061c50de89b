import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import type { OptionalText } from '../../api/filter.js';
import { onMainLine } from '../../db/main-line.js';
import { onlyRow, sql, type Sql, timestamptz } from '../../db/sql.js';
import { parseTime } from '../../formats/syntax/time.js';
import { analysisOf, type AnalysisStatus } from '../detection/service.js';
import type { Suite } from '../suites/suite.js';
import { FIELD_CHANGE_COLUMNS, type FieldChange, GOES } from '../triage/field-change.js';
import { IS_OPEN } from '../triage/open-states.js';
import { type Regression, REGRESSION_COLUMNS } from '../triage/regressions.js';
import { endedAfter, type NewFailure, newFailuresIn } from './failing.js';
import { silencesIn, type SilentMachine } from './silent.js';

const MAX_ITEMS = 20;
const DAY_MS = 86_400_000;

export interface Section<Item> {
  total: number;
  items: Item[];
}

/** What the digest could not take into account. */
export interface Gaps extends AnalysisStatus {
  skippedRuns: number;
  unjudgedMachines: number;
}

export interface Digest {
  afterTime: Date;
  runCount: number;
  analysis: Gaps;
  opened: Section<Regression>;
  /** How many of `opened` are no longer open. */
  alreadyClosed: number;
  stillOpen: Section<Regression>;
  fixed: Section<Regression>;
  improvements: Section<FieldChange>;
  newlyFailing: Section<NewFailure>;
  silentMachines: Section<SilentMachine>;
}

export const dayBefore = (time: Date): Date => new Date(time.getTime() - DAY_MS);

const ENDS_ON_MAIN_LINE = sql`(SELECT branch FROM "order" WHERE id = end_order_id) IS NULL`;

/** What has happened on a suite's main line since a time, which is a day ago by default. */
export const getDigest = requires(
  'read',
  async (context, suite: Suite, since?: OptionalText): Promise<Digest> => {
    const now = new Date();
    const afterTime = since ? parseTime(since, 'The time after') : dayBefore(now);
    const after = timestamptz(afterTime);
    // First, so that what is examined while the lists are read still counts as pending.
    const status = await analysisOf(context, suite);
    const [runs, opened, stillOpen, fixed, improvements, failures, { silent, unjudged }] = await Promise.all([
      context.read<{ count: number; skipped: number }>(sql`
      SELECT (SELECT count(*)::int FROM run WHERE suite_id = ${suite.id} AND ${endedAfter(afterTime)}) AS count,
        (SELECT count(*)::int FROM run WHERE suite_id = ${suite.id} AND skipped_analysis AND ${onMainLine(sql`order_key`)}) AS skipped`),
      regressions(context, suite, sql`created_at > ${after} AND state <> 'ignored'`),
      regressions(context, suite, sql`created_at <= ${after} AND ${IS_OPEN}`),
      regressions(context, suite, wasFixedAfter(after)),
      improvementsAfter(context, suite, after),
      newFailuresIn(context, suite, afterTime),
      silencesIn(context, suite, afterTime, now),
    ]);
    const { count, skipped } = onlyRow(runs);
    return {
      afterTime,
      runCount: count,
      analysis: { ...status, skippedRuns: skipped, unjudgedMachines: unjudged },
      opened,
      alreadyClosed: opened.items[0]?.closed ?? 0,
      stillOpen,
      fixed,
      improvements,
      newlyFailing: firstOf(failures),
      silentMachines: firstOf(silent),
    };
  },
);

const firstOf = <Item>(all: Item[]): Section<Item> => ({ total: all.length, items: all.slice(0, MAX_ITEMS) });

const counted = <Item>(items: (Item & { total: number })[]): Section<Item> => ({
  total: items[0]?.total ?? 0,
  items,
});

/** Confirming a fix that the detector had found is not a second fix. */
function wasFixedAfter(after: Sql): Sql {
  const fixed = sql`('detected_fixed', 'fixed')`;
  return sql`state IN ${fixed} AND updated_at > ${after} AND EXISTS (
    SELECT FROM history_entry WHERE regression_id = regression.id AND at > ${after}
      AND kind = 'state' AND "to" IN ${fixed} AND "from" NOT IN ${fixed})`;
}

type Listed = Regression & { closed: number };

/** The open ones first, and then the worst. One whose indicators are all on branches is left out. */
async function regressions({ read }: Context, suite: Suite, where: Sql): Promise<Section<Listed>> {
  return counted<Listed>(
    await read(sql`
      SELECT ${REGRESSION_COLUMNS}, count(*) FILTER (WHERE NOT ${IS_OPEN}) OVER ()::int AS closed,
        count(*) OVER ()::int AS total FROM regression
      WHERE suite_id = ${suite.id} AND ${where} AND EXISTS (
        SELECT FROM indicator JOIN field_change ON field_change.id = field_change_id
        WHERE regression_id = regression.id AND ${ENDS_ON_MAIN_LINE} OFFSET 0)
      ORDER BY ${IS_OPEN} DESC, impact DESC, id DESC LIMIT ${MAX_ITEMS}`),
  );
}

async function improvementsAfter({ read }: Context, suite: Suite, after: Sql): Promise<Section<FieldChange>> {
  return counted<FieldChange>(
    await read(sql`
      SELECT ${FIELD_CHANGE_COLUMNS}, total FROM (
        SELECT id, count(*) OVER ()::int AS total FROM field_change
        WHERE suite_id = ${suite.id} AND created_at > ${after} AND NOT is_ignored
          AND ${GOES.improvement} AND ${ENDS_ON_MAIN_LINE}
        ORDER BY severity DESC, id LIMIT ${MAX_ITEMS}
      ) largest JOIN field_change USING (id) ORDER BY severity DESC, id`),
  );
}
