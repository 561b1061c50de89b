import { at, median, sorted } from './descriptive.js';

/** An excursion of this many orders or fewer is noise. */
export const MAX_EXCURSION = 5;

/** One stray run is no step, and nor are two. */
export const MIN_STRETCH = 3;

// The median of |a - b|, for two draws from the standard normal distribution.
const MEDIAN_DIFFERENCE = 0.953_872_6;

/** Logarithms where they exist, since noise and changes in benchmarks are proportional. */
export function onWorkingScale(values: Float64Array): {
  scaled: Float64Array;
  unscale: (value: number) => number;
} {
  const scaled = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    if (at(values, i) <= 0) return { scaled: values, unscale: (value) => value };
    scaled[i] = Math.log(at(values, i));
  }
  return { scaled, unscale: Math.exp };
}

/** Whether most values equal the one before. */
export function isFlat(values: Float64Array): boolean {
  let repeats = 0;
  for (let i = 1; i < values.length; i++) if (values[i] === values[i - 1]) repeats++;
  return 2 * repeats > values.length - 1;
}

/** How far each value lies from the one before. */
export function differencesOf(values: Float64Array): Float64Array {
  const differences = new Float64Array(Math.max(values.length - 1, 0));
  for (let i = 0; i < differences.length; i++) differences[i] = Math.abs(at(values, i + 1) - at(values, i));
  return differences;
}

/** The noise's standard deviation, from neighbours' differences, which a few steps or outliers do not disturb. */
export function noiseOf(values: Float64Array): number {
  if (values.length < 2) return Infinity;
  return median(differencesOf(values)) / MEDIAN_DIFFERENCE;
}

/** How far each value strays from the running median, which follows a lasting step but not an excursion. */
export function straysOf(values: Float64Array): Float64Array {
  const width = 2 * MAX_EXCURSION + 1;
  const window = sorted(values.subarray(0, width));
  let level = median(window);
  const strays = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const entering = i + MAX_EXCURSION;
    if (entering >= width && entering < values.length) {
      replace(window, at(values, entering - width), at(values, entering));
      level = at(window, MAX_EXCURSION);
    }
    strays[i] = at(values, i) - level;
  }
  return strays;
}

/** Puts one value in another's stead, and keeps the list sorted. */
function replace(list: Float64Array, old: number, value: number): void {
  let place = list.indexOf(old);
  for (; place > 0 && at(list, place - 1) > value; place--) list[place] = at(list, place - 1);
  for (; place + 1 < list.length && at(list, place + 1) < value; place++) list[place] = at(list, place + 1);
  list[place] = value;
}
