// Series with no noise, and those that only seem so because their timer is coarse.
import { at, reaches } from '../descriptive.js';
import { differencesOf, isFlat, MIN_STRETCH } from '../noise.js';
import type { Measured } from '../runners/panel.js';

type Samples = Measured & Record<'baseline' | 'candidate', readonly number[]>;

/** Fewer equal values may be chance, unless the threshold is many units of their last digit. */
const LEAST_ORDERS = 10;
const MANY_UNITS = 10;
/** An exact series strays for one order now and then, by a commit that is reverted at once. More often is noise. */
const MOST_SPIKES = 0.1;
/** So many tests must flicker by the same tick before it is held against one that never has. */
const LEAST_FLICKERING = 3;

/** The sizes of the values that lie beyond both their neighbours. A step makes none. */
function spikesIn(values: Float64Array, threshold: number): number[] {
  const sizes: number[] = [];
  for (let i = 1; i < values.length - 1; i++) {
    const [before, value, after] = [at(values, i - 1), at(values, i), at(values, i + 1)];
    const isSpike = (value - before) * (value - after) > 0 && reaches(before, value, threshold);
    if (isSpike) sizes.push(Math.min(Math.abs(value - before), Math.abs(value - after)));
  }
  return sizes;
}

export function isExact({ values, past, baseline, candidate }: Samples, threshold: number): boolean {
  const history = values.subarray(0, past);
  const isPrecise = (): boolean =>
    MANY_UNITS * resolutionOf(history) <= threshold * Math.abs(at(history, past - 1));
  return (
    isFlat(history) &&
    (past >= LEAST_ORDERS || (past >= MIN_STRETCH && isPrecise())) &&
    spikesIn(history, threshold).length <= MOST_SPIKES * past &&
    [baseline, candidate].every((side) => side.every((sample) => sample === side[0]))
  );
}

const fits = (values: Float64Array, tick: number): boolean =>
  values.every((value) => Math.abs(value / tick - Math.round(value / tick)) < 1e-6);

/** The unit that a series moves in, if it has gone one unit away for one order, as under a coarse timer. Else 0. */
export function flickerOf(history: Float64Array): number {
  const least = Math.min(...differencesOf(history).filter(Boolean));
  const tick = Number(least.toPrecision(9));
  return spikesIn(history, 0).some((size) => size < 1.5 * tick) && fits(history, tick) ? tick : 0;
}

/** The tick by which the most tests flicker, if enough do. Else 0. */
export function commonTickOf(flickers: Iterable<number>): number {
  const counts = new Map<number, number>();
  for (const tick of flickers) if (tick > 0) counts.set(tick, (counts.get(tick) ?? 0) + 1);
  const [tick = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  return count >= LEAST_FLICKERING ? tick : 0;
}

/** The first of some ticks that all the values are made of. Else 0. */
export const tickIn = (values: Float64Array, ticks: readonly number[]): number =>
  ticks.find((tick) => tick > 0 && fits(values, tick)) ?? 0;

const DECIMAL_PLACES = Array.from({ length: 16 }, (_, places) => 10 ** -places);

/** The last decimal place that the values use, which is all that can be known of their noise if they are equal. */
export const resolutionOf = (values: Float64Array): number =>
  tickIn(
    values,
    DECIMAL_PLACES.filter((place) => values.every((value) => value === 0 || place <= Math.abs(value))),
  );
