import { isDeepStrictEqual } from 'node:util';
import type { Transaction } from '../../../db/client.js';
import { onlyRow, sql, type Sql } from '../../../db/sql.js';
import { editRegression, insertIndicators, openRegression } from '../../triage/actions.js';
import { recordIndicators } from '../../triage/history.js';
import { OPEN_STATES } from '../../triage/open-states.js';
import { touch, triage } from '../../triage/transaction.js';
import { type Link, readLinks, saveLinks, type Seen } from '../links.js';
import type { Row } from '../source/tables.js';
import { LNT_STATES } from '../states.js';
import { inPages, newsOf, type Task } from './task.js';

type LntRegression = Seen['regression'];

/** LNT does not say who did what. */
const AUTHOR = 'LNT';

export async function importRegressions(task: Task): Promise<void> {
  const { context, suite, lnt } = task;
  for await (const rows of lnt.tables.pages('Regression')) {
    task.step(`regression ${(task.inLnt.regressions += rows.length)}`);
    const ids = rows.map(({ ID }) => ID);
    const indicators = await indicatorsOf(task, ids);
    const links = await readLinks(context.db.prisma, suite, 'regression', ids);
    const due = rows
      .map((row) => ({ lntId: row.ID, seen: readRegression(task, row, [...(indicators.get(row.ID) ?? [])]) }))
      .filter(({ lntId, seen }) => !isDeepStrictEqual(links.get(lntId)?.seen, seen));
    if (due.length === 0) continue;

    await triage(context, suite.name, async (tx) => {
      const made: Link<'regression'>[] = [];
      for (const { lntId, seen } of due) {
        const link = links.get(lntId);
        const isKnown = link && !isAnother(link.seen, seen);
        if (isKnown) await updateRegression(tx, task, link, seen);
        made.push({ lntId, targetId: isKnown ? link.targetId : await addRegression(tx, task, seen), seen });
      }
      await saveLinks(tx, suite, 'regression', made);
      await touch(
        tx,
        suite,
        made.map(({ targetId }) => targetId),
      );
    });
  }
}

/** The ids here of each regression's field changes. */
async function indicatorsOf(task: Task, lntIds: number[]): Promise<Map<number | null, Set<number>>> {
  const { context, suite, lnt, omissions } = task;
  const byRegression = new Map<number | null, Set<number>>(lntIds.map((id) => [id, new Set()]));
  for (const rows of inPages(
    await lnt.tables.where('RegressionIndicator', `"RegressionID" IN (${lntIds.join()})`),
  )) {
    const links = await readLinks(
      context.db.prisma,
      suite,
      'change',
      rows.map((row) => row.FieldChangeID ?? -1),
    );
    for (const { ID, RegressionID, FieldChangeID } of rows) {
      const link = links.get(FieldChangeID ?? -1);
      if (link) byRegression.get(RegressionID)?.add(link.targetId);
      else
        omissions.add(
          'Indicators whose field change is missing',
          `indicator ${ID} of regression ${String(RegressionID)}`,
        );
    }
  }
  return byRegression;
}

function readRegression({ omissions }: Task, row: Row<'Regression'>, indicators: number[]): LntRegression {
  const state = LNT_STATES.get(row.State);
  if (!state)
    omissions.add("Regressions in an unknown state, which are now 'detected'", `regression ${row.ID}`);
  return {
    title: row.Title?.trim() ? row.Title : `LNT's regression ${row.ID}`,
    bug: row.BugLink?.trim() ? row.BugLink : null,
    state: state ?? 'detected',
    indicators,
  };
}

/** LNT deletes a regression with its last field change, and SQLite may then give its id to the next. */
function isAnother(before: LntRegression, now: LntRegression): boolean {
  const old = new Set(before.indicators);
  return (
    before.title !== now.title &&
    old.size > 0 &&
    now.indicators.length > 0 &&
    !now.indicators.some((id) => old.has(id))
  );
}

async function addRegression(tx: Transaction, { suite }: Task, given: LntRegression): Promise<number> {
  const { indicators, ...details } = given;
  // LNT keeps no time for a regression, so it is as old as its first change.
  const { createdAt } = onlyRow(
    await tx.$queryRaw<{ createdAt: Date }[]>`
    SELECT coalesce(min(created_at), 'epoch') AS "createdAt" FROM field_change WHERE id = ANY(${indicators}::int[])`,
  );
  const wasFixed = details.state === 'detected_fixed';
  const { id } = await openRegression(tx, AUTHOR, { suiteId: suite.id, ...details, wasFixed, createdAt });
  await addIndicators(tx, id, indicators);
  return id;
}

async function updateRegression(
  tx: Transaction,
  task: Task,
  { lntId, targetId: id, seen }: Link<'regression'>,
  { indicators, ...now }: LntRegression,
): Promise<void> {
  const stored = await tx.regression.findUnique({ where: { id } });
  if (!stored) return;
  // A state that the detector has set is nobody's choice.
  const here = { ...stored, state: stored.stateBeforeFix ?? stored.state };
  const news = newsOf<typeof now>(task, `regression ${lntId}`, { before: seen, now, here });
  await editRegression(tx, AUTHOR, stored, { ...news, ...(news.state && { stateBeforeFix: null }) });

  const [before, after] = [new Set(seen.indicators), new Set(indicators)];
  const removed = seen.indicators.filter((each) => !after.has(each));
  const among = (ids: number[]): Sql => sql`regression_id = ${id} AND field_change_id = ANY(${ids}::int[])`;
  await recordIndicators(tx, AUTHOR, 'indicators_removed', among(removed));
  await tx.$executeRaw`DELETE FROM indicator WHERE ${among(removed)}`;
  // What a person has closed here must not swallow a new alarm, which stays unassigned instead.
  const wasClosedHere =
    here.state !== seen.state && here.state !== now.state && !OPEN_STATES.includes(here.state);
  if (wasClosedHere) return;
  const added = indicators.filter((each) => !before.has(each));
  await addIndicators(tx, id, added);
  await recordIndicators(tx, AUTHOR, 'indicators_added', among(added));
}

/** Less those that have gone with their machine. */
async function addIndicators(tx: Transaction, regressionId: number, ids: number[]): Promise<void> {
  const rows = await tx.$queryRaw<{ id: number }[]>`
    SELECT id FROM unnest(${ids}::int[]) WITH ORDINALITY AS given(id, place) JOIN field_change USING (id) ORDER BY place`;
  await insertIndicators(
    tx,
    regressionId,
    rows.map(({ id }) => id),
  );
}
