// What one test's own values say of its candidate.
import { at, median } from '../descriptive.js';
import { isFlat, MIN_STRETCH, onWorkingScale } from '../noise.js';
import { roughnessOf } from '../runners/levels.js';
import type { Adjusted } from '../runners/model.js';
import type { Measured } from '../runners/panel.js';
import { type Allowance, allowedFactorsOf } from './allowance.js';
import { resolutionOf } from './exact.js';
import { type Outlook, outlookOf } from './outlook.js';

/** One test that has passing samples on both sides. */
export interface Trial extends Measured {
  /** Which order each value is from, numbered alike for all tests. The last two are the baseline and the candidate. */
  orders: ArrayLike<number>;
  /** The samples of one run on each side, since those of several would also differ by their runners. */
  baseline: readonly number[];
  candidate: readonly number[];
  /** How many times more runs the baseline has than the candidate. */
  runRatio: number;
}

/** The outlook is for the candidate's runner. Sizes are logarithms if `isRelative`. */
export interface Evidence extends Outlook {
  isRelative: boolean;
  /** The candidate's median. */
  value: number;
  /** How far that missed, with the whole of its run's common factor taken out. */
  miss: number;
  /** Of the values as they were measured; NaN with too few. */
  roughness: number;
}

/** With fewer orders, the repetitions and the other tests add to what a test's history shows. */
export const FULL_HISTORY = 5;

export function evidenceOf(
  { values, past, baseline, candidate, runRatio }: Trial,
  runner?: { adjusted: Adjusted; allowance: Allowance },
): Evidence {
  const plain = Float64Array.from([...values, ...baseline, ...candidate]);
  const { scaled } = onWorkingScale(plain);
  const isRelative = scaled !== plain;
  const value = at(scaled, past);
  const outlook = outlookOf((runner && isRelative ? runner.adjusted.logs : scaled).subarray(0, past));
  let miss = value - outlook.expected;
  if (runner && isRelative) {
    const { adjusted, allowance } = runner;
    const factor = at(adjusted.excess, past);
    const allowed = allowedFactorsOf({ ...allowance, factor });
    miss = at(adjusted.logs, past) - outlook.expected;
    for (const key of ['expected', 'low', 'high'] as const)
      outlook[key] += value - at(adjusted.logs, past) + adjusted.loading * (allowed[key] - factor);
  }

  const before = spreadOf(scaled.subarray(past + 1, past + 1 + baseline.length));
  const after = spreadOf(scaled.subarray(past + 1 + baseline.length));
  const variance = Math.max(before.variance, after.variance);
  const [hasHistory, isShort] = [past >= MIN_STRETCH, past < FULL_HISTORY];
  const history = values.subarray(0, past);
  const deviation = Math.max(
    // If the history has two runs at each order, as the baseline has, one run is noisier than it shows.
    hasHistory ? outlook.deviation * Math.sqrt(Math.max(1, Math.min(runRatio, 2))) : 0,
    isShort ? Math.hypot(errorOf(variance, before.count), errorOf(variance, after.count)) : 0,
    // A candidate with fewer repetitions than the baseline is noisier than the history.
    errorOf(after.count < before.count ? variance : after.variance, after.count),
    // Equal values show only that the noise is less than their last digit.
    isFlat(history) || (!hasHistory && variance === 0)
      ? resolutionOf(history) / (isRelative ? median(history) : 1)
      : 0,
  );
  const repetitions = isShort && Math.min(before.count, after.count) > 1 ? before.count + after.count - 2 : 0;
  return {
    ...outlook,
    deviation,
    freedom: (hasHistory ? outlook.freedom : 0) + repetitions,
    isRelative,
    value,
    miss,
    roughness: hasHistory ? roughnessOf(scaled, past) : NaN,
  };
}

/** The standard error of a median. */
const errorOf = (variance: number, count: number): number =>
  Math.sqrt(((count < 3 ? 1 : Math.PI / 2) * variance) / count);

/** The variance of one repetition. From three on, the wildest is left out, as a median is deaf to it. */
function spreadOf(values: Float64Array): { variance: number; count: number } {
  const centre = median(values);
  const squares = values.map((value) => (value - centre) ** 2).sort();
  const kept = squares.length < 3 ? squares : squares.subarray(0, -1);
  const sum = kept.reduce((total, square) => total + square, 0);
  // Leaving out the largest roughly halves the estimate for a handful of normal values.
  return {
    variance: ((kept === squares ? 1 : 2) * sum) / Math.max(1, kept.length - 1),
    count: values.length,
  };
}
