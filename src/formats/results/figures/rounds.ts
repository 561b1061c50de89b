import type { Sample } from '../collector.js';
import { numberIn } from '../reading/json-values.js';
import { shift } from './units.js';

export const MOST_ROUNDS = 100;

interface Timings {
  /** The time of each round, if the harness kept them. */
  rounds: unknown;
  min: unknown;
  max: unknown;
  /** The median if there is one, else the mean. */
  typical: number;
}

/** Every round if there are few, else the typical time. `exponent` is the unit's, as in -3 for milliseconds. */
export function timeSamples({ rounds, min, max, typical }: Timings, exponent: number): Sample[] {
  const few: unknown[] = Array.isArray(rounds) && rounds.length <= MOST_ROUNDS ? rounds : [];
  const times = few.flatMap((time) => numberIn(time) ?? []);
  // A list that was cut short is not typical, and lacks one of the extremes.
  const isWhole =
    times.length === few.length && [min, max].every((end) => times.some((time) => time === numberIn(end)));
  return (isWhole ? times : [typical]).map((time) => ({ execution_time: shift(time, exponent) }));
}
