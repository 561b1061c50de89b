import type { Transaction } from '../../db/client.js';
import { addJob } from '../../db/jobs/queue.js';
import { jsonText, sql } from '../../db/sql.js';
import type { Suite } from '../suites/suite.js';
import { openRegression } from '../triage/actions.js';
import { IS_DRIFT } from '../triage/field-change.js';
import { DETECTOR, recordIndicators } from '../triage/history.js';
import { worstOfEach } from '../triage/impact.js';
import { titleOf } from '../triage/title.js';
import { BEARS_ON_MAIN_LINE, END_KEY, endsFrom, START_KEY, WITH_ORDERS } from '../triage/ends.js';
import { IS_OPEN } from '../triage/open-states.js';

/** The orders that could have caused some changes: those after `startKey`, up to `endKey`. */
interface Suspects {
  startKey: string;
  endKey: string;
  isDrift: boolean;
}

interface Group extends Suspects {
  id: number;
}

interface LooseChange extends Suspects {
  id: number;
  regressionId: number | null;
}

function shareASuspect(a: Suspects, b: Suspects): boolean {
  return a.isDrift === b.isDrift && a.startKey < b.endKey && b.startKey < a.endKey && a.startKey < a.endKey;
}

/**
 * Puts each of these changes in a regression that one order could have caused, forming new ones as needed. One that
 * a person has touched stays where it is. Gives the regressions whose indicators have changed or moved.
 */
export async function group(tx: Transaction, suite: Suite, changeIds: readonly number[]): Promise<number[]> {
  if (changeIds.length === 0) return [];
  // By their ends, which makes the fewest groups.
  const loose = await tx.$queryRaw<LooseChange[]>`
    SELECT field_change.id, ${START_KEY} AS "startKey", ${END_KEY} AS "endKey", ${IS_DRIFT} AS "isDrift",
      (SELECT min(regression_id) FROM indicator WHERE field_change_id = field_change.id) AS "regressionId"
    FROM ${WITH_ORDERS} WHERE field_change.id = ANY(${changeIds}::int[]) AND NOT is_touched
    ORDER BY ${END_KEY}, field_change.id`;
  if (loose.length === 0) return [];
  const groups = await openGroups(tx, suite, loose);

  const older = groups.map(({ id }) => id);
  const placed: { change: number; regression: number }[] = [];
  const changed = new Set<number>();
  for (const change of loose) {
    const fitting = groups.filter((each) => shareASuspect(each, change));
    let home = fitting.find(({ id }) => id === change.regressionId) ?? fitting[0];
    if (!home) {
      // A regression whose changes have all moved moves with them.
      const isVacant = !groups.some(({ id }) => id === change.regressionId);
      home = { ...change, id: (isVacant ? change.regressionId : null) ?? (await formRegression(tx, suite)) };
      groups.push(home);
    }
    if (change.startKey > home.startKey) home.startKey = change.startKey;
    if (change.endKey < home.endKey) home.endKey = change.endKey;
    if (home.id !== change.regressionId) placed.push({ change: change.id, regression: home.id });
    changed.add(home.id).add(change.regressionId ?? home.id);
  }

  // Joining comes first, since a regression is removed the moment that it is empty.
  const given = sql`json_to_recordset(${jsonText(placed)}) AS given(change int, regression int)`;
  await tx.$executeRaw`INSERT INTO indicator (regression_id, field_change_id) SELECT regression, change FROM ${given}`;
  const moved = placed.map(({ change }) => change);
  const isPlaced = sql`(regression_id, field_change_id) IN (SELECT regression, change FROM ${given})`;
  await recordIndicators(
    tx,
    DETECTOR,
    'indicators_added',
    sql`regression_id = ANY(${older}::int[]) AND ${isPlaced}`,
  );
  await recordIndicators(
    tx,
    DETECTOR,
    'indicators_removed',
    sql`field_change_id = ANY(${moved}::int[]) AND NOT ${isPlaced}`,
  );
  await tx.$executeRaw`DELETE FROM indicator USING ${given} WHERE field_change_id = change AND regression_id <> regression`;
  return [...changed];
}

/**
 * The detector's regressions that may take more changes, as they are without the loose ones. One that ended before
 * any of those began is left out, unless it has one of them now.
 */
function openGroups(tx: Transaction, suite: Suite, loose: readonly LooseChange[]): Promise<Group[]> {
  const looseIds = loose.map(({ id }) => id);
  const firstKey = loose.map(({ startKey }) => startKey).reduce((a, b) => (b < a ? b : a));
  const nearby = sql`
    SELECT regression_id FROM indicator WHERE field_change_id = ANY(${looseIds}::int[])
    UNION SELECT regression_id FROM indicator WHERE field_change_id = ANY(ARRAY(SELECT id FROM field_change WHERE ${endsFrom(suite.id, firstKey)}))`;
  // What a person has set aside or closed must not swallow a new alarm.
  return tx.$queryRaw`
    SELECT regression.id, members.* FROM regression CROSS JOIN LATERAL (
      SELECT max(${START_KEY}) AS "startKey", min(${END_KEY}) AS "endKey", bool_or(${IS_DRIFT}) AS "isDrift"
      FROM ${WITH_ORDERS} JOIN indicator ON field_change_id = field_change.id
      WHERE regression_id = regression.id AND field_change.id <> ALL(${looseIds}::int[]) AND ${BEARS_ON_MAIN_LINE}
      HAVING count(*) > 0
    ) members
    WHERE regression.id = ANY(ARRAY(${nearby}))
      AND is_detected AND (${IS_OPEN} OR NOT regression.is_touched)
    ORDER BY regression.id`;
}

async function formRegression(tx: Transaction, suite: Suite): Promise<number> {
  const data = { suiteId: suite.id, title: '', isDetected: true, isTouched: false };
  const { id } = await openRegression(tx, DETECTOR, { ...data, state: 'detected' });
  await addJob(tx, 'webhook', { regressionId: id });
  return id;
}

/** Keeps the titles of untouched regressions true to their worst change. Gives those that it changed. */
export async function retitle(tx: Transaction, regressionIds: readonly number[]): Promise<number[]> {
  const untouched = sql`SELECT id FROM regression WHERE id = ANY(${regressionIds}::int[]) AND NOT is_touched`;
  const titles = (await worstOfEach(tx, sql`regression_id IN (${untouched})`)).map((worst) => ({
    id: worst.regressionId,
    title: titleOf(worst, worst.count),
  }));
  const changed = await tx.$queryRaw<{ id: number }[]>`
    UPDATE regression SET title = given.title FROM json_to_recordset(${jsonText(titles)}) AS given(id int, title text)
    WHERE regression.id = given.id AND regression.title <> given.title RETURNING regression.id`;
  return changed.map(({ id }) => id);
}
