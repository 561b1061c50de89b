// Judging a branch.
import { quote } from '../../../formats/format-error.js';
import { summaryOf } from '../../../stats/compare/ranking.js';
import { CommandError } from '../../terminal/errors.js';
import { baselineAt, baselineNamed, type BaselineOptions } from '../gate/baseline.js';
import { type Candidate, compareCandidate, resultsOfSameJob } from '../gate/candidate.js';
import type { Comparison } from '../gate/comparison.js';
import type { GateOptions } from '../gate/options.js';
import { type FailOn, NothingInCommon, outcomeOf } from '../gate/outcome.js';
import { isAncestor, isFullHash, shortHash } from '../git/history.js';
import type { Place } from '../git/place.js';
import type { Server } from '../remote/options.js';
import { isNotFound, lastOrdersOf, parametersOf } from '../remote/routes.js';
import { MERGED_INTO } from '../reports/commit.js';
import { acceptorOf, readAccepts } from './accepts.js';
import type { Review } from './report.js';

export const EMPTY =
  'The files have no results, so the benchmarks have most likely crashed; see their own output';

export interface ReviewOptions extends GateOptions, BaselineOptions {
  shard?: string;
}

export const isEmpty = ({ tests }: Candidate): boolean => tests.every(({ metrics }) => metrics.size === 0);

export function failOnOf({ failOn = [], shard }: ReviewOptions): FailOn[] {
  return shard === undefined ? [...failOn, 'removed'] : failOn;
}

/** Undefined if the machine has no history yet. */
export async function review(
  server: Server,
  candidate: Candidate,
  place: Place,
  options: ReviewOptions,
): Promise<Review | undefined> {
  const { suite, machine } = candidate;
  const failOn = failOnOf(options);
  if (isEmpty(candidate) && !failOn.includes('removed')) throw new CommandError(EMPTY);
  const base = place.base ?? place.commit;
  const baseline =
    options.baseline === undefined
      ? await baselineAt(machine, base, place)
      : await baselineNamed(server, suite, machine, options.baseline);

  let comparisons: Comparison[];
  try {
    comparisons = await compareCandidate(server, candidate, baseline, { ...options, failOn });
  } catch (error) {
    if (!isNotFound(error) || options.baseline !== undefined) throw error;
    if (isEmpty(candidate)) throw new CommandError(EMPTY);
    const [last] = await lastOrdersOf(server, suite, machine);
    if (last === undefined) return undefined;
    throw new CommandError(
      `Machine ${quote(machine)} has a history, up to order ${quote(shortHash(last))}, but no run at the merge base ` +
        `${shortHash(base)} or its ancestors. Rebase onto a commit that it has measured, submit results for the merge base ` +
        'under its full hash, or name an order with --baseline',
    );
  }

  if (options.baseline === undefined && (await hasOtherCode(server, candidate, place, comparisons))) {
    const found = await review(server, candidate, { ...place, base: place.mainBase }, options);
    return found && { ...found, place, passedOver: base };
  }

  // No commit can accept that nothing ran.
  const accepts = isEmpty(candidate) ? [] : await readAccepts(place);
  const isAccepted = acceptorOf(accepts);
  const own =
    options.shard === undefined ? comparisons : await withoutOtherShards(server, candidate, comparisons);
  try {
    return { place, baseline, accepts, outcome: outcomeOf(suite, own, { ...options, failOn, isAccepted }) };
  } catch (error) {
    if (error instanceof NothingInCommon)
      error.message +=
        '. If the tests are new, accept them with the trailer "Lntq-Accept: PATTERN" in a commit';
    throw error;
  }
}

async function withoutOtherShards(
  server: Server,
  candidate: Candidate,
  all: Comparison[],
): Promise<Comparison[]> {
  if (isEmpty(candidate) || all.every(({ summary }) => !summary.removed)) return all;
  const own = await resultsOfSameJob(server, candidate, all);
  return all.map((comparison) => {
    const items = comparison.items.filter(
      ({ status, test }) => status !== 'removed' || own.get(comparison.metric)?.has(test),
    );
    return { ...comparison, items, summary: summaryOf(items) };
  });
}

/**
 * A pull request's results are those of its merge with its target. They are no baseline for a branch that is stacked
 * on it, unless that has the target's commits too.
 */
async function hasOtherCode(
  server: Server,
  { suite }: Candidate,
  place: Place,
  [first]: Comparison[],
): Promise<boolean> {
  if (place.mainBase === undefined || place.base === place.mainBase) return false;
  for (const uuid of first?.baseline.run_uuids ?? []) {
    const target = (await parametersOf(server, suite, uuid))[MERGED_INTO];
    if (typeof target === 'string' && isFullHash(target) && !(await isAncestor(target, place.commit)))
      return true;
  }
  return false;
}
