// Judging a branch.
import { quote } from '../../../formats/format-error.js';
import { CommandError } from '../../terminal/errors.js';
import { baselineAt, baselineNamed, type BaselineOptions } from '../gate/baseline.js';
import { type Candidate, compareCandidate } from '../gate/candidate.js';
import type { Comparison } from '../gate/comparison.js';
import type { GateOptions } from '../gate/options.js';
import { NothingInCommon, outcomeOf } from '../gate/outcome.js';
import { shortHash } from '../git/history.js';
import type { Place } from '../git/place.js';
import type { Server } from '../remote/options.js';
import { isNotFound, lastOrdersOf } from '../remote/routes.js';
import { matches, readAccepts } from './accepts.js';
import type { Review } from './report.js';

export const EMPTY =
  'The files have no results, so the benchmarks have most likely crashed; see their own output';

export interface ReviewOptions extends GateOptions, BaselineOptions {
  shard?: string;
}

export const isEmpty = ({ tests }: Candidate): boolean => tests.every(({ metrics }) => metrics.size === 0);

/** Undefined if the machine has no history yet. */
export async function review(
  server: Server,
  candidate: Candidate,
  place: Place,
  options: ReviewOptions,
): Promise<Review | undefined> {
  const { suite, machine } = candidate;
  const failOn = [...(options.failOn ?? []), ...(options.shard === undefined ? ['removed' as const] : [])];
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

  // No commit can accept that nothing ran.
  const accepts = isEmpty(candidate) ? [] : await readAccepts(place);
  const isAccepted = (test: string): boolean => accepts.some((pattern) => matches(pattern, test));
  const own = failOn.includes('removed') ? comparisons : comparisons.map(withoutOtherShards);
  try {
    return { place, baseline, accepts, outcome: outcomeOf(suite, own, { ...options, failOn, isAccepted }) };
  } catch (error) {
    if (error instanceof NothingInCommon)
      error.message +=
        '. If the tests are new, accept them with the trailer "Lntq-Accept: PATTERN" in a commit';
    throw error;
  }
}

function withoutOtherShards(comparison: Comparison): Comparison {
  const items = comparison.items.filter(({ status }) => status !== 'removed');
  return { ...comparison, items, summary: { ...comparison.summary, removed: 0 } };
}
