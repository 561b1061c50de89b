// What a noisy series' history says of its next value.
import { at, median } from '../descriptive.js';
import { MAX_EXCURSION } from '../noise.js';
import { cutsOf } from '../runners/levels.js';
import { highestOf, precedentsOf, withoutWorstEpisode } from './episodes.js';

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
  /** How far they have gone in each direction, apart from their worst episode in it. */
  precedents: Record<'up' | 'down', number>;
  /** How many they are. */
  freedom: number;
}

/** A level is the median of at most this many values, so that it follows a series that wanders. */
const LEVEL_LENGTH = 15;
/** In deviations: a last value this far from the level is an outlier or a fresh step, and only time will tell which. */
const FRESH_STEP = 4;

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

  const sizes = misses.map(Math.abs);
  const freedom = sizes.filter(isNumber).length;
  const rest = withoutWorstEpisode(sizes);
  const large = highestOf(rest);
  const deviation = deviationOf(sizes, large);
  const others = rest !== sizes ? rest : sizes.map((size) => (size === large ? NaN : size));
  const calm = deviationOf(others, highestOf(withoutWorstEpisode(others)));
  const deviationWithout = (miss: number): number =>
    Math.abs(miss) >= large ? calm : Math.sqrt((freedom * deviation ** 2 - miss ** 2) / (freedom - 1));

  const [level, last, before] = [levelBefore(count), at(values, count - 1), values[count - 2] ?? NaN];
  const isFresh = Math.abs(last - level) > FRESH_STEP * calm;
  // Two values that agree on a new level leave little doubt.
  const isConfirmed = isFresh && Math.abs(before - last) < Math.abs(last - level) / 4;
  const expected = isConfirmed ? before / 2 + last / 2 : isFresh ? last : level;
  const other = isConfirmed ? expected : level;
  const [low, high] = [Math.min(other, expected), Math.max(other, expected)];
  const precedents = precedentsOf(misses);
  return { expected, low, high, misses, deviation, deviationWithout, precedents, freedom };
}

export const isNumber = (value: number): boolean => !Number.isNaN(value);

/** The root mean square of some sizes, none of which counts as more than `largest`. */
function deviationOf(sizes: Float64Array, largest: number): number {
  const counted = sizes.filter(isNumber);
  const sum = counted.reduce((total, size) => total + Math.min(size, largest) ** 2, 0);
  return sum && Math.sqrt(sum / counted.length);
}
