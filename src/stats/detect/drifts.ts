import { at, median } from '../descriptive.js';
import { MIN_STRETCH } from '../noise.js';
import { fitRamp, type Ramp, rampAt } from './ramp.js';
import { FAR, type Step } from './steps.js';

/** A slow change, which segmentation saw as these steps. */
export interface Drift extends Ramp {
  steps: Step[];
}

export interface DriftOptions {
  noise: number;
  /** Whether a step is too small to be reported on its own. */
  isSmall: (step: Step) => boolean;
  /** Whether a drift between these indexes was raised before. */
  isStanding: (from: number, to: number) => boolean;
}

const MIN_DRIFT_LENGTH = 6;
// So many soft steps one way are a drift, though it be too curved for a ramp to fit.
const ALWAYS_A_DRIFT = 5;

/** Replaces each run of steps that is better explained as one drift. */
export function joinDrifts(
  values: Float64Array,
  steps: readonly Step[],
  options: DriftOptions,
): (Step | Drift)[] {
  const isSoft = (step: Step): boolean => options.isSmall(step) || !isSharp(values, step, options.noise);
  const runs: Step[][] = [];
  for (const step of steps) {
    const last = runs.at(-1)?.at(-1);
    if (last && last.shift * step.shift > 0 && isSoft(last) && isSoft(step)) runs.at(-1)?.push(step);
    else runs.push([step]);
  }
  return runs.flatMap<Step | Drift>((run) =>
    run.every(isSoft) ? (asDrift(values, run, options) ?? run) : run,
  );
}

/** Whether nearly all of a step is made between two neighbours. */
function isSharp(values: Float64Array, { index, shift }: Step, noise: number): boolean {
  const jump = Math.sign(shift) * (at(values, index) - at(values, index - 1));
  const near =
    median(values.subarray(index, index + MIN_STRETCH)) - median(values.subarray(index - MIN_STRETCH, index));
  return jump > FAR * noise && jump > 0.4 * Math.abs(shift) && near / shift > 0.7;
}

function asDrift(
  values: Float64Array,
  steps: Step[],
  { noise, isSmall, isStanding }: DriftOptions,
): Drift | undefined {
  const [from, to] = [steps[0]?.from ?? 0, steps.at(-1)?.to ?? 0];
  const stretch = values.subarray(from, to);
  const ramp = fitRamp(withoutOutliers(stretch, noise), MIN_DRIFT_LENGTH);
  if (!ramp || (ramp.after - ramp.before) * (steps[0]?.shift ?? 0) <= 0) return undefined;

  const cuts = [from, ...steps.map(({ index }) => index), to];
  const stepError = cuts.slice(1).reduce((sum, end, i) => sum + errorOf(values.subarray(cuts[i], end)), 0);
  const rampError = errorOf(stretch.map((value, i) => value - rampAt(ramp, i)));
  // The gain in log likelihood under Laplace noise, against the Bayesian information criterion's price of a parameter.
  const gain = stretch.length * Math.log(stepError / rampError);
  const price = Math.log(stretch.length) / 2;
  // A ramp has 4 parameters and n steps have 2n + 1. A lone step has the benefit of the doubt: it names an order.
  const needed =
    (steps.length === 1 ? 4 : 3 - 2 * steps.length) * price - (isStanding(from, to) ? 5 * price : 0);

  const isDrift =
    gain > needed || steps.length >= ALWAYS_A_DRIFT || (steps.length > 1 && steps.every(isSmall));
  return isDrift ? { ...ramp, start: from + ramp.start, end: from + ramp.end, steps } : undefined;
}

/** The sum of distances from the median. */
function errorOf(values: Float64Array): number {
  const level = median(values);
  return values.reduce((sum, value) => sum + Math.abs(value - level), 0);
}

/** Least squares cannot bear outliers, so each gives way to the median of the five values around it. */
function withoutOutliers(values: Float64Array, noise: number): Float64Array {
  return values.map((value, i) => {
    const start = Math.max(0, Math.min(i - 2, values.length - 5));
    const level = median(values.subarray(start, start + 5));
    return Math.abs(value - level) > 3 * noise ? level : value;
  });
}
