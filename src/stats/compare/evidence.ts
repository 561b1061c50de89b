import {
  beyond,
  type Direction,
  isFlat,
  repetitionSpreadOf,
  spikesOf,
  type Spread,
  spreadOf,
  without,
} from './history.js';
import { at, median } from '../descriptive.js';
import { onWorkingScale } from '../noise.js';

/** One test's passing samples on each side, and its medians at the orders before the baseline's. */
export interface Samples {
  baseline: readonly number[];
  candidate: readonly number[];
  history: ArrayLike<number>;
  /** Which order each value of the history is from, numbered alike for all tests. */
  orders: ArrayLike<number>;
}

/** A spike with no precedent in its own series, which would have passed for a change. */
export interface Surprise {
  direction: Direction;
  order: number;
  size: number;
  /** In the metric's unit. */
  plainSize: number;
  /** Of the series without it. */
  spread: Spread;
}

/** What one test's own values say. Sizes are in logarithms if `isRelative`. */
export interface Evidence {
  direction: Direction;
  /** How far the candidate lies past both the baseline and the recent level, since a baseline can be lucky. */
  shift: number;
  /** Between the two sides' medians, in the metric's unit. */
  plainShift: number;
  isRelative: boolean;
  /** The orders that it has, with the baseline's. */
  length: number;
  /** Of one build's median. */
  spread: Spread;
  /** What the candidate's repetitions say its median's variance is at least. */
  leastVariance: number;
  isFlat: boolean;
  /** It has shown no noise over enough orders. */
  isExact: boolean;
  /** How many of its own spikes come near the shift. */
  precedents: number;
  surprises: Surprise[];
}

/** With fewer orders, only the repetitions show the noise. */
export const MIN_HISTORY = 3;
/** With fewer orders, the repetitions add to what they show. */
export const FULL_HISTORY = 5;
const EXACT_HISTORY = 10;
const LEVEL_LENGTH = 5;
/** An exact series may have one spike in this many orders: a commit that was reverted at once. */
const ORDERS_PER_REVERT = 50;
/** A spike is a precedent for anything up to this many times its size. */
const PRECEDENT_REACH = 1.5;

export function evidenceOf({ baseline, candidate, history, orders }: Samples): Evidence {
  const length = history.length + 1;
  const plain = new Float64Array(length + baseline.length + candidate.length);
  plain.set(history);
  plain.set([median(baseline), ...baseline, ...candidate], history.length);
  const { scaled } = onWorkingScale(plain);
  const series = scaled.subarray(0, length);
  const before = scaled.subarray(length, length + baseline.length);
  const after = scaled.subarray(length + baseline.length);

  const plainShift = median(candidate) - median(baseline);
  const direction = plainShift < 0 ? -1 : 1;
  const last = at(series, length - 1);
  const level = length < MIN_HISTORY ? last : median(series.subarray(-LEVEL_LENGTH));
  const shift = beyond(median(after), last, level, direction);

  const [old, fresh] = [repetitionSpreadOf(before), repetitionSpreadOf(after)];
  const repeated = {
    variance: medianVariance(Math.max(old.variance, fresh.variance), Math.min(before.length, after.length)),
    freedom: Math.min(old.freedom, fresh.freedom) > 0 ? old.freedom + fresh.freedom : 0,
  };
  const spikes = { [1]: spikesOf(series, 1), [-1]: spikesOf(series, -1) };
  const flat = isFlat(series);

  function surprisesOf(way: Direction): Surprise[] {
    const [first, second] = way === 1 ? spikes[1] : spikes[-1];
    if (!first || first.size <= PRECEDENT_REACH * (second?.size ?? 0)) return [];
    const { index, size } = first;
    const plainSize = beyond(at(plain, index), at(plain, index - 1), at(plain, index + 1), way);
    const spread = spreadOf(without(series, index));
    return [{ direction: way, order: at(orders, index), size, plainSize, spread }];
  }

  return {
    direction,
    shift,
    plainShift: Math.abs(plainShift),
    isRelative: scaled !== plain,
    length,
    spread: buildSpreadOf(series, repeated),
    // A candidate with fewer repetitions than the baseline is noisier than the history.
    leastVariance: medianVariance(
      after.length < before.length ? Math.max(old.variance, fresh.variance) : fresh.variance,
      after.length,
    ),
    isFlat: flat,
    isExact:
      flat &&
      length >= EXACT_HISTORY &&
      [before, after].every((side) => side.every((value) => value === side[0])) &&
      spikes[1].length + spikes[-1].length <= length / ORDERS_PER_REVERT,
    precedents: spikes[direction].filter(({ size }) => PRECEDENT_REACH * size >= shift).length,
    surprises: [...surprisesOf(1), ...surprisesOf(-1)],
  };
}

const medianVariance = (variance: number, count: number): number =>
  ((count < 3 ? 1 : Math.PI / 2) * variance) / count;

function buildSpreadOf(series: Float64Array, repeated: Spread): Spread {
  if (series.length < MIN_HISTORY) return repeated;
  const spread = spreadOf(series);
  if (series.length >= FULL_HISTORY) return spread;
  return {
    variance: Math.max(spread.variance, repeated.variance),
    freedom: spread.freedom + repeated.freedom,
  };
}
