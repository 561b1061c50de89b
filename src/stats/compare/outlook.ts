// What a noisy series' history says of its next value.
import { at, median } from '../descriptive.js';
import { MAX_EXCURSION } from '../noise.js';
import { cutsOf } from '../runners/levels.js';

export interface Outlook {
  /** Where the next value is expected. */
  expected: number;
  /** Noise is measured from these. They differ only where it is in doubt what to expect. */
  low: number;
  high: number;
  /** How far each value missed the level of those before it; NaN where a level begins. */
  misses: Float64Array;
  /** The standard deviation of those. */
  deviation: number;
  /** The same without one of them, which is how that one would have been judged. */
  deviationWithout: (miss: number) => number;
  /** The second largest of them in each direction, as a size. */
  precedents: Record<'up' | 'down', number>;
  /** How many they are. */
  freedom: number;
}

/** A level is the median of at most this many values, so that it follows a series that wanders. */
const LEVEL_LENGTH = 15;
/** In deviations: a last value this far from the level is an outlier or a fresh step, and only time will tell which. */
const FRESH_STEP = 4;
/** From this many on, the largest miss may be a bad commit that was reverted, and must not blind the gate. */
const MISSES_TO_SPARE_ONE = 8;

export function outlookOf(values: Float64Array): Outlook {
  const count = values.length;
  const cuts = cutsOf(values, count);
  // A lasting step is no noise, but an excursion is.
  const starts = new Set(cuts.filter((cut, i) => (cuts[i + 1] ?? Infinity) - cut > MAX_EXCURSION));
  let start = 0;
  const levelBefore = (end: number): number =>
    median(values.subarray(Math.max(start, end - LEVEL_LENGTH), end));
  const misses = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    if (starts.has(i)) start = i;
    misses[i] = at(values, i) - levelBefore(i);
  }

  const sorted = misses.filter(isNumber).sort();
  const precedents = { up: sorted.at(-2) ?? 0, down: -(sorted[1] ?? 0) };
  const sizes = sorted.map(Math.abs).sort();
  const freedom = sizes.length;
  const spared = freedom < MISSES_TO_SPARE_ONE ? 0 : 1;
  const [deviation, calm] = [deviationOf(sizes, spared), deviationOf(sizes.subarray(0, -1), spared)];
  const large = sizes[freedom - 1 - spared] ?? 0;
  const deviationWithout = (miss: number): number =>
    Math.abs(miss) >= large ? calm : Math.sqrt((freedom * deviation ** 2 - miss ** 2) / (freedom - 1));

  const [level, last] = [levelBefore(count), at(values, count - 1)];
  const expected = Math.abs(last - level) > FRESH_STEP * calm ? last : level;
  const [low, high] = [Math.min(level, expected), Math.max(level, expected)];
  return { expected, low, high, misses, deviation, deviationWithout, precedents, freedom };
}

export const isNumber = (value: number): boolean => !Number.isNaN(value);

/** The root mean square of sorted sizes, with the `spared` largest counted as the next one. */
function deviationOf(sizes: Float64Array, spared: number): number {
  let sum = 0;
  for (let i = 0; i < sizes.length; i++) sum += at(sizes, Math.min(i, sizes.length - 1 - spared)) ** 2;
  return sum && Math.sqrt(sum / sizes.length);
}
