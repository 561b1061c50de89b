import { at, median, nth, reaches } from '../descriptive.js';
import { normalTail } from '../distributions.js';
import { type Drift, joinDrifts } from './drifts.js';
import { MAX_EXCURSION, MIN_STRETCH, noiseOf, onWorkingScale } from '../noise.js';
import { FAR, findSteps, misfitsOf, outlastsWandering, type Step, TO_RAISE } from './steps.js';

/** Goes up whenever the same series would give other changes. */
export const DETECTOR_VERSION = 2;

export type Method = 'first_change' | 'far_step' | 'rank_test' | 'drift';

/** Where a change lies, as indexes: the last value at the old level, and the first at the new. */
export interface Span {
  start: number;
  end: number;
}

export interface Standing extends Span {
  isDrift: boolean;
}

export interface Change extends Span {
  oldValue: number;
  newValue: number;
  method: Method;
  pointsBefore: number;
  pointsAfter: number;
  /** The chance that noise alone would give such evidence at this one place. */
  pValue: number;
  /** The noise's standard deviation at the old level, in the series' unit. */
  noise: number;
  /** It was found, and its size measured, with the runners' speed and kind taken out. */
  isAdjusted?: boolean;
}

export interface DetectOptions {
  /** The smallest change to report, as a fraction. */
  minChange: number;
  /** Changes that were raised before. They are kept on less evidence than it takes to raise one. */
  standing?: readonly Standing[];
  /** The rank test's z score that raises a change. */
  score?: number;
  /** A floor under the noise that is learnt from a positive series, as a fraction. */
  leastNoise?: number;
  /** A number for each value's hash, or 0 if it has none. A change across which it stays the same is dropped. */
  hashes?: ArrayLike<number> | undefined;
}

const MIN_CONSTANT_LENGTH = 10;
/** A step's levels come from this many values on each side, so they stop moving as the series grows. */
export const LEVEL_LENGTH = 30;

/** The changes in a series, which has one value for each order. */
export function detectChanges(
  series: Float64Array,
  { minChange, standing = [], hashes, score = TO_RAISE.score, leastNoise = 0 }: DetectOptions,
): Change[] {
  const firstOther = series.findIndex((value) => value !== series[0]);
  if (firstOther < 0) return [];

  const { scaled, unscale } = onWorkingScale(series);
  const noise = Math.max(noiseOf(scaled), leastNoise);
  const { places, values, steps, cuts } = stepsWithoutExcursions(scaled, noise, standing, score);
  const placeOf = (index: number): number => nth(places, index);
  const levelOf = (from: number, to: number): number =>
    median(places.slice(from, to).map((place) => at(series, place)));
  const levelsOf = ({ from, index, to }: Step): [number, number] => [
    levelOf(Math.max(from, index - LEVEL_LENGTH), index),
    levelOf(index, Math.min(to, index + LEVEL_LENGTH)),
  ];
  const sameHash = (start: number, end: number): boolean =>
    Boolean(hashes?.[start]) && hashes?.[start] === hashes?.[end];

  function fromStep(step: Step): Omit<Change, 'noise'> {
    const { from, index, to } = step;
    const [oldValue, newValue] = levelsOf(step);
    const cut = cutAtNewHash(values, step, (i) => !sameHash(placeOf(i - 1), placeOf(i)));
    const { start, end } = widen(values, { ...step, index: cut }, noise);
    return {
      start: placeOf(start),
      end: placeOf(end),
      oldValue,
      newValue,
      method: step.outlierChance < rankPValue(step) ? 'far_step' : 'rank_test',
      pointsBefore: index - from,
      pointsAfter: to - index,
      pValue: Math.min(step.outlierChance, rankPValue(step)),
    };
  }

  function fromDrift({ start, end, before, after, steps }: Drift): Omit<Change, 'noise'> {
    return {
      start: placeOf(start),
      end: placeOf(end),
      oldValue: unscale(before),
      newValue: unscale(after),
      method: 'drift',
      pointsBefore: start + 1 - (steps[0]?.from ?? 0),
      pointsAfter: (steps.at(-1)?.to ?? 0) - end,
      pValue: Math.min(...steps.map((step) => fromStep(step).pValue)),
    };
  }

  const changes = joinDrifts(values, steps, {
    noise,
    isSmall: (step) => !reaches(...levelsOf(step), minChange),
    isStanding: (from, to) =>
      standing.some(({ start, end, isDrift }) => isDrift && start < placeOf(to - 1) && end > placeOf(from)),
  })
    .filter((found) => 'steps' in found || outlastsWandering(values, found, { standing: cuts, score }))
    .map((found) => ('steps' in found ? fromDrift(found) : fromStep(found)));

  return (changes.length > 0 ? changes : firstChangeIn(series, firstOther))
    .map((change) => ({ ...change, noise: scaled === series ? noise : noise * change.oldValue }))
    .filter((change) => isLargeEnough(change, minChange, standing) && !sameHash(change.start, change.end));
}

/** A new change must pass `minChange` by its standard error, or one of just that size would come and go. */
function isLargeEnough(change: Change, minChange: number, standing: readonly Span[]): boolean {
  const { oldValue, newValue, noise, pointsBefore, pointsAfter } = change;
  const stands = standing.some((old) => areNear(old, change));
  const error = stands ? 0 : noise * Math.sqrt(1 / pointsBefore + 1 / pointsAfter);
  return reaches(oldValue, newValue, minChange + (error && error / Math.abs(oldValue)));
}

export const areNear = (a: Span, b: Span): boolean =>
  a.start < b.end + MAX_EXCURSION && b.start < a.end + MAX_EXCURSION;

const rankPValue = ({ score }: Step): number => 2 * normalTail(score);

/** The steps that are left when every excursion is cut out. `places` says where each remaining value was, and `cuts` where the standing changes now are. */
function stepsWithoutExcursions(
  scaled: Float64Array,
  noise: number,
  standing: readonly Span[],
  score: number,
): { places: number[]; values: Float64Array; steps: Step[]; cuts: number[] } {
  let places: number[] = [];
  for (let i = 0; i < scaled.length; i++) places.push(i);
  for (let values = scaled; ; values = Float64Array.from(places, (place) => at(scaled, place))) {
    const cuts = standing
      .map(({ start, end }) => places.findIndex((place) => place > (start + end) / 2))
      .filter((cut) => cut > 0);
    const steps = findSteps(values, noise, { standing: cuts, score });
    const excursion = steps.find((out, i) => {
      const back = steps[i + 1];
      const returned = back ? -back.shift / out.shift : 0;
      return back && back.index - out.index <= MAX_EXCURSION && returned > 1 / 2 && returned < 2;
    });
    if (!excursion) return { places, values, steps, cuts };
    places = places.toSpliced(
      excursion.index,
      (steps[steps.indexOf(excursion) + 1]?.index ?? 0) - excursion.index,
    );
  }
}

/** Noise can put a step an order or two from the new build that made it, so a cut that fits nearly as well will do. */
function cutAtNewHash(
  values: Float64Array,
  { from, index, to }: Step,
  hashDiffers: (cut: number) => boolean,
): number {
  if (hashDiffers(index)) return index;
  const misfits = misfitsOf(values, from, index, to);
  const misfitAt = (cut: number): number => at(misfits, cut - from) - at(misfits, index - from);
  const cuts = Array.from({ length: to - from - 1 }, (_, i) => from + 1 + i).filter(
    (cut) => misfitAt(cut) < 0.9 && hashDiffers(cut),
  );
  return cuts.sort((a, b) => misfitAt(a) - misfitAt(b))[0] ?? index;
}

/** Takes in values beside the cut that are clearly between the two levels, as when two orders in a row add to a change. */
function widen(values: Float64Array, { from, index, to, shift }: Step, noise: number): Span {
  const before = median(values.subarray(from, index));
  const margin = Math.max((FAR * noise) / Math.abs(shift), 0.1);
  const isBetween = (i: number): boolean => Math.abs((at(values, i) - before) / shift - 0.5) < 0.5 - margin;
  let [start, end] = [index - 1, index];
  while (start > Math.max(from, index - MIN_STRETCH) && isBetween(start)) start--;
  while (end < Math.min(to, index + MIN_STRETCH) - 1 && isBetween(end)) end++;
  return { start, end };
}

/** A series that has only had one value has no noise, so one order is proof, as long as it does not come back. */
function firstChangeIn(series: Float64Array, end: number): Omit<Change, 'noise'>[] {
  const [oldValue, since] = [at(series, 0), series.subarray(end)];
  const direction = Math.sign(at(since, 0) - oldValue);
  if (end < MIN_CONSTANT_LENGTH || !since.every((value) => Math.sign(value - oldValue) === direction))
    return [];
  const evidence = { pointsBefore: end, pointsAfter: since.length, pValue: 1 / (end + 1) };
  return [{ start: end - 1, end, oldValue, newValue: median(since), method: 'first_change', ...evidence }];
}
