import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid } from '../../api/errors.js';
import type { OptionalText } from '../../api/filter.js';
import { arrayList } from '../../db/paging/array-list.js';
import { type List, readAll } from '../../db/paging/list.js';
import { sql, type Sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { compareNames, countOf, leadingCounter } from '../../formats/profiles/counters.js';
import { loadOrder } from '../orders/service.js';
import { inView, viewAt } from '../orders/view.js';
import { type Run, RUN_COLUMNS } from '../runs/run.js';
import { functionsOf, getProfile, type StoredProfile } from './service.js';

interface Side {
  run: Run;
  profile: StoredProfile;
}

export interface ProfileDifference {
  baseline: Side;
  candidate: Side;
  /** Those that both profiles have a total of. Without its total, a percentage says nothing of a count. */
  counters: string[];
  /** Null if there are none. */
  counter: string | null;
}

export interface FunctionChange {
  name: string;
  baseline: number;
  candidate: number;
  change: number;
}

/** A step in one test on one machine. */
interface Step {
  machineId: number;
  testId: number;
  testName: string;
  startOrderId: number;
  endOrderId: number;
}

/** A profile from further off would show mostly what else has changed. */
export const RUNS_SEARCHED = 20;

// A version 2 file has its percentages as 32-bit floats.
const SHARE_PRECISION = 2 ** -23;

export const compareProfiles = requires(
  'read',
  async (context, before: Run, after: Run, test: string, asked: OptionalText): Promise<ProfileDifference> => {
    const sideOf = async (run: Run): Promise<Side> => ({
      run,
      profile: await getProfile(context, run, test),
    });
    const [baseline, candidate] = await Promise.all([sideOf(before), sideOf(after)]);
    const totals = Object.entries(candidate.profile.counters).filter(([name]) =>
      Object.hasOwn(baseline.profile.counters, name),
    );
    const counters = totals.map(([name]) => name).sort(compareNames);
    if (asked && !counters.includes(asked)) throw noTotal(quote(asked), baseline, candidate);
    const leading = counters.length > 0 ? leadingCounter(Object.fromEntries(totals)) : null;
    return { baseline, candidate, counters, counter: asked || leading };
  },
);

function noTotal(what: string, baseline: Side, candidate: Side): Error {
  const totalsOf = ({ profile }: Side): string =>
    Object.keys(profile.counters).map(quote).join(', ') || 'none';
  return invalid(
    `The profiles do not both have a total of ${what}, so its counts cannot be compared. ` +
      `The baseline has ${totalsOf(baseline)}, and the candidate ${totalsOf(candidate)}`,
  );
}

/** Compares the nearest profiles on each side of a step, if both sides have one. */
export const compareProfilesAround = requires('read', async (context, step: Step, counter: OptionalText) => {
  const [start, end] = await Promise.all([
    loadOrder(context, step.startOrderId),
    loadOrder(context, step.endOrderId),
  ]);
  const view = await viewAt(context, end);
  const nearest = (side: Sql, outward: Sql): Promise<Run[]> =>
    context.read<Run>(sql`
      SELECT ${RUN_COLUMNS} FROM (
        SELECT * FROM run
        WHERE machine_id = ${step.machineId} AND ${side} AND ${inView(view, sql`order_key`)}
        ORDER BY order_key ${outward}, id ${outward} LIMIT ${RUNS_SEARCHED}) run
      WHERE EXISTS (SELECT FROM run_profile WHERE run_id = run.id AND test_id = ${step.testId})
      ORDER BY order_key ${outward}, id ${outward} LIMIT 1`);
  const [[before], [after]] = await Promise.all([
    nearest(sql`order_key <= ${start.sortKey}`, sql`DESC`),
    nearest(sql`order_key >= ${end.sortKey}`, sql`ASC`),
  ]);
  return before && after ? compareProfiles(context, before, after, step.testName, counter) : null;
});

export const totalOf = ({ profile }: Side, counter: string | null): number | null =>
  counter === null ? null : countOf(profile.counters, counter);

/** The functions that either profile counts events in, the largest rise first. */
export async function listFunctionChanges(
  context: Context,
  { baseline, candidate, counter }: ProfileDifference,
): Promise<List<FunctionChange>> {
  if (counter === null) throw noTotal('any counter', baseline, candidate);
  const countsIn = async ({ profile }: Side): Promise<Map<string, number>> => {
    const percent = countOf(profile.counters, counter) / 100;
    const functions = await readAll(functionsOf(context, profile));
    return new Map(functions.map(({ name, counters }) => [name, countOf(counters, counter) * percent]));
  };
  const [before, after] = await Promise.all([countsIn(baseline), countsIn(candidate)]);
  const changes = [...new Set([...before.keys(), ...after.keys()])]
    .map((name) => {
      const [baseline, candidate] = [before.get(name) ?? 0, after.get(name) ?? 0];
      const isRounding = Math.abs(candidate - baseline) <= SHARE_PRECISION * Math.max(baseline, candidate);
      return { name, baseline, candidate, change: isRounding ? 0 : candidate - baseline };
    })
    .filter((each) => each.baseline !== 0 || each.candidate !== 0)
    .sort((a, b) => b.change - a.change || compareNames(a.name, b.name));
  return arrayList(`function changes ${baseline.profile.id} ${candidate.profile.id} ${counter}`, changes);
}
