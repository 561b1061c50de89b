import { at, median } from '../descriptive.js';
import { differencesOf } from '../noise.js';

/** An estimate of a variance, and its degrees of freedom. */
export interface Spread {
  variance: number;
  freedom: number;
}

/** A value that lies beyond both its neighbours. A step makes none, and nor does a longer excursion. */
export interface Spike {
  index: number;
  size: number;
}

export type Direction = 1 | -1;

/** A difference counts as at most this many times the median one, so that steps and outliers weigh little. */
const LARGEST_DIFFERENCE = 4;

/** Whether most values equal the one before. */
export function isFlat(values: Float64Array): boolean {
  let repeats = 0;
  for (let i = 1; i < values.length; i++) if (values[i] === values[i - 1]) repeats++;
  return 2 * repeats > values.length - 1;
}

/** The noise between builds, from neighbours' differences. */
export function spreadOf(values: Float64Array): Spread {
  const differences = differencesOf(values);
  const limit = LARGEST_DIFFERENCE * median(differences) || Infinity;
  let variance = 0;
  for (const difference of differences) variance += Math.min(difference, limit) ** 2 / 2 / differences.length;
  // Neighbouring differences share a value, so each tells less than an independent one.
  return { variance, freedom: (2 * differences.length) / 3 };
}

/** The variance of one repetition. From three on, the wildest is left out, as a median is deaf to it. */
export function repetitionSpreadOf(values: Float64Array): Spread {
  const centre = median(values);
  const squares = values.map((value) => (value - centre) ** 2).sort();
  const kept = squares.length < 3 ? squares : squares.subarray(0, -1);
  const sum = kept.reduce((total, square) => total + square, 0);
  // Leaving out the largest roughly halves the estimate for a handful of normal values.
  const variance = ((kept === squares ? 1 : 2) * sum) / Math.max(1, kept.length - 1);
  return { variance, freedom: values.length - 1 };
}

/** Largest first. */
export function spikesOf(values: Float64Array, direction: Direction): Spike[] {
  const spikes: Spike[] = [];
  for (let index = 1; index < values.length - 1; index++) {
    const size = beyond(at(values, index), at(values, index - 1), at(values, index + 1), direction);
    if (size > 0) spikes.push({ index, size });
  }
  return spikes.sort((a, b) => b.size - a.size);
}

/** How far a value lies past both of two others, or 0. */
export function beyond(value: number, one: number, other: number, direction: Direction): number {
  return Math.max(0, Math.min(direction * (value - one), direction * (value - other)));
}

export function without(values: Float64Array, index: number): Float64Array {
  return values.slice(1).map((value, i) => (i < index ? at(values, i) : value));
}
