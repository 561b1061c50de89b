// A quick and generous sketch of where a series' level lies. It keeps real steps out of what is learnt about the
// runners, and raises nothing itself.
import { at, median } from '../descriptive.js';
import { differencesOf, MIN_STRETCH } from '../noise.js';

/** In standard errors. */
const LEAST_CUT = 4;
/** A difference counts as at most this many times the median one, so that steps and outliers weigh little. */
const LARGEST_DIFFERENCE = 4;
// The mean of |a - b|, for two draws from the standard normal distribution.
const MEAN_DIFFERENCE = 2 / Math.sqrt(Math.PI);

/** The noise's standard deviation with its outliers, from the first `count` values' differences. */
export function roughnessOf(values: Float64Array, count: number, largest = Infinity): number {
  let sum = 0;
  for (let i = 1; i < count; i++) sum += Math.min(Math.abs(at(values, i) - at(values, i - 1)), largest);
  return sum / (count - 1) / MEAN_DIFFERENCE;
}

/** The indexes at which the first `count` values seem to take a new level. */
export function cutsOf(values: Float64Array, count: number): number[] {
  if (count < 2 * MIN_STRETCH) return [];
  const usual = median(differencesOf(values.subarray(0, count)));
  const least = LEAST_CUT * roughnessOf(values, count, LARGEST_DIFFERENCE * usual || Infinity);
  const sums = new Float64Array(count + 1);
  for (let i = 0; i < count; i++)
    sums[i + 1] = at(sums, i) + medianOfFive(values, Math.max(0, Math.min(i - 2, count - 5))) - at(values, 0);

  function split(from: number, to: number): number[] {
    let [best, bestGain] = [0, least * least];
    for (let cut = from + MIN_STRETCH; cut <= to - MIN_STRETCH; cut++) {
      const [before, after] = [cut - from, to - cut];
      const shift = (at(sums, to) - at(sums, cut)) / after - (at(sums, cut) - at(sums, from)) / before;
      const gain = (shift * shift * before * after) / (to - from);
      if (gain > bestGain) [best, bestGain] = [cut, gain];
    }
    return best > 0 ? [...split(from, best), best, ...split(best, to)] : [];
  }
  return split(0, count);
}

/** The level at each value. Those after the first `count` get the last level, and have no say in it. */
export function levelsOf(values: Float64Array, count: number): Float64Array {
  const levels = new Float64Array(values.length);
  let from = 0;
  for (const to of [...cutsOf(values, count), count]) {
    levels.fill(median(values.subarray(from, to)), from);
    from = to;
  }
  return levels;
}

export function minus(values: Float64Array, others: Float64Array, times = 1): Float64Array {
  const rest = new Float64Array(values.length);
  for (let i = 0; i < rest.length; i++) rest[i] = at(values, i) - times * at(others, i);
  return rest;
}

function medianOfFive(values: Float64Array, from: number): number {
  const a = at(values, from);
  const b = at(values, from + 1);
  const c = at(values, from + 2);
  const d = at(values, from + 3);
  // Neither the least nor the greatest of four can be it.
  const p = Math.max(Math.min(a, b), Math.min(c, d));
  const q = Math.min(Math.max(a, b), Math.max(c, d));
  return Math.max(Math.min(p, q), Math.min(Math.max(p, q), at(values, from + 4)));
}
