import { at, median } from '../descriptive.js';
import { MAX_EXCURSION, MIN_STRETCH, straysOf } from '../noise.js';
import { rankScores, serialCorrelation } from './ranks.js';

/** A cut between two stretches of a series, each at its own level. */
export interface Step {
  /** The first index at the new level. */
  index: number;
  /** The stretches are from `from` to `index`, and from there to `to`. */
  from: number;
  to: number;
  /** The new level less the old. */
  shift: number;
  /** The rank test's z score. */
  score: number;
  /** If the step is far outside the noise, the chance that outliers in a row made it; else 1. */
  outlierChance: number;
  /** The shift in standard errors, by the noise between neighbours; 0 if there is none. */
  clarity: number;
}

/** How much evidence a step needs. */
export interface Bar {
  /** The indexes of changes that were raised before. */
  standing: readonly number[];
  /** The rank test's z score that raises a new one. */
  score: number;
}

/** What it takes to raise a change, and the less that it takes to keep one, so that none comes and goes. */
export const TO_RAISE = { score: 5, outlierChance: 5e-4 };
const TO_KEEP = { score: 3.5, outlierChance: 5e-3, clarity: 5 };

/** In standard deviations of the noise. */
export const FAR = 5;
const WORTH_A_LOOK = 3;

/** Values, with what is dear to work out from them and is asked for again and again. */
interface Series {
  values: Float64Array;
  strays: () => Float64Array;
  scoresIn: (from: number, to: number) => Float64Array;
}

function withMemory(values: Float64Array): Series {
  let strays: Float64Array | undefined;
  const scores = new Map<number, Float64Array>();
  return {
    values,
    strays: () => (strays ??= straysOf(values)),
    scoresIn(from, to) {
      const key = from * (values.length + 1) + to;
      const found = scores.get(key) ?? rankScores(values.subarray(from, to));
      scores.set(key, found);
      return found;
    },
  };
}

/** 1 or more for a step that has enough evidence. */
function strengthOf(step: Step, { standing, score }: Bar): number {
  const isStanding = standing.some((index) => Math.abs(index - step.index) <= MAX_EXCURSION);
  const bar = isStanding ? TO_KEEP : { ...TO_RAISE, score };
  const byOutliers = Math.log(step.outlierChance) / Math.log(bar.outlierChance);
  return Math.max(step.score / bar.score, byOutliers, isStanding ? step.clarity / TO_KEEP.clarity : 0);
}

/**
 * Cuts a series wherever there may be a step, and then takes away the weakest cut until all that are left are
 * strong enough.
 */
export function findSteps(values: Float64Array, noise: number, bar: Bar): Step[] {
  const series = withMemory(values);
  let cuts = thin(
    [...jumpsIn(values, noise), ...rankCutsIn(series, 0, values.length), ...bar.standing],
    values.length,
  );
  if (cuts.length === 0) return [];

  const measured = new Map<string, Step>();
  const stepAt = (from: number, index: number, to: number): Step => {
    const key = `${from} ${index} ${to}`;
    const step = measured.get(key) ?? measure(series, from, locate(values, from, index, to), to, noise);
    measured.set(key, step);
    return step;
  };

  for (;;) {
    const steps: Step[] = [];
    for (const [i, cut] of cuts.entries())
      steps.push(stepAt(steps.at(-1)?.index ?? 0, cut, cuts[i + 1] ?? values.length));
    const strengths = steps.map((step) => strengthOf(step, bar));
    const weakest = Math.min(...strengths);
    if (weakest >= 1) return steps;
    cuts = steps.map(({ index }) => index).toSpliced(strengths.indexOf(weakest), 1);
  }
}

/** The rank test takes the values to be independent. Where noise wanders, they are worth fewer than they number. */
export function outlastsWandering(values: Float64Array, step: Step, bar: Bar): boolean {
  const { from, index, to, shift } = step;
  // Outliers in a row are unlikely enough, whatever the ranks say.
  if (strengthOf({ ...step, score: 0 }, bar) >= 1) return true;
  const level = values.subarray(from, to).map((value, i) => (from + i < index ? value : value - shift));
  // Less one standard error, so that independent noise seldom pays for this.
  const correlation = Math.max(0, serialCorrelation(level) - 1 / Math.sqrt(level.length));
  return (
    strengthOf({ ...step, score: step.score * Math.sqrt((1 - correlation) / (1 + correlation)) }, bar) >= 1
  );
}

/** Sorted cuts that leave no stretch too short. The earlier in the list win. */
function thin(cuts: readonly number[], length: number): number[] {
  const kept: number[] = [];
  for (const cut of cuts) {
    if ([0, length, ...kept].every((other) => Math.abs(other - cut) >= MIN_STRETCH)) kept.push(cut);
  }
  return kept.sort((a, b) => a - b);
}

/** Where three values are all well clear of the three before them, largest jump first. */
function jumpsIn(values: Float64Array, noise: number): number[] {
  const jumps: { index: number; size: number }[] = [];
  const middle = (i: number): number => {
    const [a, b, c] = [at(values, i), at(values, i + 1), at(values, i + 2)];
    return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
  };
  for (let index = MIN_STRETCH; index + MIN_STRETCH <= values.length; index++) {
    const size = Math.abs(at(values, index) - at(values, index - 1));
    if (size <= 2 * noise) continue;
    const shift = Math.abs(middle(index) - middle(index - MIN_STRETCH));
    if (shift > (FAR - 1) * noise) jumps.push({ index, size: Math.min(size, shift) });
  }
  return jumps.sort((a, b) => b.size - a.size).map(({ index }) => index);
}

/** Binary segmentation by the rank test. */
function rankCutsIn(series: Series, from: number, to: number): number[] {
  if (to - from < 4 * MIN_STRETCH) return [];
  const scores = series.scoresIn(from, to);
  let best = MIN_STRETCH;
  for (let i = best; i <= scores.length - MIN_STRETCH; i++) {
    if (Math.abs(at(scores, i)) > Math.abs(at(scores, best))) best = i;
  }
  if (Math.abs(at(scores, best)) < WORTH_A_LOOK) return [];
  return [from + best, ...rankCutsIn(series, from, from + best), ...rankCutsIn(series, from + best, to)];
}

/** For each cut from `from` to `to`, how many values would lie on the wrong side. An outlier counts as just one. */
export function misfitsOf(values: Float64Array, from: number, index: number, to: number): Float64Array {
  const before = median(values.subarray(from, index));
  const shift = median(values.subarray(index, to)) - before;
  const misfits = new Float64Array(to - from + 1);
  for (let i = from; i < to && shift !== 0; i++) {
    const likeTheNew = Math.max(-1, Math.min(1, (2 * (at(values, i) - before)) / shift - 1));
    misfits[i - from + 1] = at(misfits, i - from) + likeTheNew;
  }
  return misfits;
}

function locate(values: Float64Array, from: number, index: number, to: number): number {
  const misfits = misfitsOf(values, from, index, to);
  let best = Math.max(index - from, MIN_STRETCH);
  for (let i = MIN_STRETCH; i <= to - from - MIN_STRETCH; i++)
    if (at(misfits, i) < at(misfits, best) - 1e-9) best = i;
  return from + best;
}

function measure(
  { values, strays, scoresIn }: Series,
  from: number,
  index: number,
  to: number,
  noise: number,
): Step {
  const [before, after] = [values.subarray(from, index), values.subarray(index, to)];
  const shift = median(after) - median(before);
  const score = Math.max(0, Math.sign(shift) * at(scoresIn(from, to), index - from));
  const clarity = noise && Math.abs(shift) / noise / Math.sqrt(1 / before.length + 1 / after.length);

  // The shorter stretch is what outliers might have made. Its values must be far, right from the cut.
  const [short, long, sign] =
    after.length <= before.length
      ? [after, before, Math.sign(shift)]
      : [before.toReversed(), after, -Math.sign(shift)];
  const level = median(long);
  // A short history gives a poor measure of its noise.
  const far = Math.max(FAR * noise * (1 + 5 / values.length), Math.abs(shift) / 2);
  const nearAt = short.findIndex((value) => sign * (value - level) <= far);
  const inARow = nearAt < 0 ? short.length : nearAt;
  if (inARow < MIN_STRETCH) return { index, from, to, shift, score, clarity, outlierChance: 1 };

  const isElsewhere = (i: number): boolean => i < index - MAX_EXCURSION || i >= index + MAX_EXCURSION;
  const outliers = strays().reduce(
    (count, stray, i) => count + Number(Math.abs(stray) > Math.abs(shift) / 2 && isElsewhere(i)),
    0,
  );
  // Each outlier that the series has had was one more chance for a row of them.
  const outlierChance = Math.min(
    1,
    (outliers + 1) * ((outliers + 0.5) / (values.length - MIN_STRETCH + 1)) ** inARow,
  );
  return { index, from, to, shift, score, clarity, outlierChance };
}
