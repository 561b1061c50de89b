// A bad commit that was soon reverted leaves a few high values in a row. It is no noise, and must not blind the gate.
import { at } from '../descriptive.js';
import { MAX_EXCURSION } from '../noise.js';

/** From this many values on, the highest is spared. With fewer it may be all that is known of the noise. */
const VALUES_TO_SPARE_ONE = 8;
const NEARLY = 0.6;

/** The values with NaN in place of the highest, and of those in a row with it that are nearly as high. */
export function withoutWorstEpisode(values: Float64Array): Float64Array {
  if (values.length < VALUES_TO_SPARE_ONE) return values;
  const highest = highestOf(values);
  const isHigh = (index: number): boolean =>
    index >= 0 && index < values.length && at(values, index) > NEARLY * highest;
  let from = Math.max(0, values.indexOf(highest));
  let to = from + 1;
  while (to - from < MAX_EXCURSION && isHigh(from - 1)) from--;
  while (to - from < MAX_EXCURSION && isHigh(to)) to++;
  return values.slice().fill(NaN, from, to);
}

/** Passes over NaN. */
export function highestOf(values: Float64Array): number {
  let highest = -Infinity;
  for (const value of values) if (value > highest) highest = value;
  return highest;
}

/** The most that the values have reached in each direction, apart from their worst episode in it. */
export function precedentsOf(values: Float64Array): Record<'up' | 'down', number> {
  const [up, down] = [values, values.map((value) => -value)].map((each) =>
    highestOf(withoutWorstEpisode(each)),
  );
  return { up: up ?? 0, down: down ?? 0 };
}
