// What the pairs of many tests say, and when they have said enough.
import type { Status } from '../compare/ranking.js';
import { reaches } from '../descriptive.js';
import type { Way } from './bets.js';
import { type Pairs, SURE } from './pairs.js';

export interface Entry {
  pairs: Pairs;
  /** The way in which it gets worse. */
  worse: Way;
}

export interface Standard {
  threshold: number;
  /** The evidence that a change needs, allowing for the number of tests. */
  bar: number;
}

export interface Finding {
  status: Status;
  /** The chance that noise would move some test this far this way. */
  pValue: number;
  /** The limits of the difference. Each is wrong one time in `SURE`. */
  interval: [number, number];
  /** The smallest change for the worse, as a fraction, that these pairs would have shown; null if there is none. */
  detectable: number | null;
}

/** Keeps a threshold of 0, or of 100%, from making a limit that no difference can be within. */
const TINY = 1e-12;

/** A test that has never varied cannot raise a false alarm, so it does not raise the bar. */
export function standardOf(all: readonly Pairs[], threshold: number): Standard {
  return { threshold, bar: SURE * Math.max(all.filter(({ hasVaried }) => hasVaried).length, 1) };
}

export function statusOf({ pairs, worse }: Entry, { threshold, bar }: Standard): Status {
  for (const way of [1, -1] as const) {
    if (pairs.evidence(way) < bar) continue;
    const { estimate } = pairs;
    if (way * estimate > 0 && reaches(1, Math.exp(estimate), threshold))
      return way === worse ? 'regressed' : 'improved';
  }
  const [low, high] = [Math.log(Math.max(1 - threshold, TINY)) - TINY, Math.log1p(threshold) + TINY];
  return pairs.evidence(1, low) >= SURE && pairs.evidence(-1, high) >= SURE ? 'unchanged' : 'inconclusive';
}

/**
 * The answer is clear when every test is settled. It is also clear once the gate has failed, unless another test is well
 * on its way to a regression, or has not had the pairs that even a plain one needs.
 */
export function isClear(entries: readonly Entry[], standard: Standard, hasFailed: boolean): boolean {
  const mayJoin = ({ pairs, worse }: Entry): boolean =>
    pairs.count < Math.log2(standard.bar) || pairs.evidence(worse) > Math.sqrt(standard.bar);
  return !entries.some(
    (entry) => (!hasFailed || mayJoin(entry)) && statusOf(entry, standard) === 'inconclusive',
  );
}

export function findingOf(entry: Entry, standard: Standard): Finding {
  const { pairs, worse } = entry;
  const { threshold, bar } = standard;
  const margin = Math.abs(pairs.estimate - pairs.limit(worse > 0 ? -1 : 1, bar));
  const status = statusOf(entry, standard);
  // A change past the threshold is not called the same, however far it was from being called a change.
  const unseen = status === 'unchanged' ? 0 : Math.abs(Math.expm1(worse * margin));
  return {
    status,
    pValue: Math.min(bar / SURE / pairs.evidence(pairs.estimate < 0 ? -1 : 1), 1),
    interval: [pairs.limit(-1), pairs.limit(1)],
    detectable: Number.isFinite(margin) || unseen === 0 ? Math.max(unseen, threshold) : null,
  };
}
