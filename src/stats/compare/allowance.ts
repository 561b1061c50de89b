// How much of a candidate's common factor its runner may be blamed for. Sizes are logarithms.
import { at, mean } from '../descriptive.js';
import { roughnessOf } from '../runners/levels.js';
import { precedentsOf } from './episodes.js';
import { normalScoresAt } from './tail.js';

export interface Allowance {
  /** The candidate's common factor. */
  factor: number;
  /** The range of factors that the machine's runners can explain. */
  least: number;
  most: number;
  /** False if the baseline lies outside it, and so may have begun a level at which nothing is known yet. */
  isSettled: boolean;
}

const normalScoreOf = normalScoresAt(0.01);
/** Of the most that a runner can explain: what it is still allowed in a run that went beyond that. */
const RUNNERS_PART = 0.25;

/** `excess` has the common factor of each run in the history, and then the candidate's. */
export function allowanceOf(excess: Float64Array): Allowance {
  const past = excess.length - 1;
  const history = excess.subarray(0, past);
  const { up, down } = precedentsOf(history);
  const usual = history.map((factor) => Math.max(-down, Math.min(up, factor)));
  const [centre, deviation] = [mean(usual), roughnessOf(usual, past)];
  const reach = normalScoreOf(past - 1) * deviation;
  const least = Math.min(centre - reach, -down - deviation);
  const most = Math.max(centre + reach, up + deviation);
  const last = at(history, past - 1);
  return { factor: at(excess, past), least, most, isSettled: least <= last && last <= most };
}

/**
 * The factors that a test is held to: one to expect, and the range from which noise is measured. A factor that no runner
 * explains is the code's doing, so a usual run is expected, though the runner may still have had its part.
 */
export function allowedFactorsOf({
  factor,
  least,
  most,
}: Allowance): Record<'expected' | 'low' | 'high', number> {
  if (factor > most) return { expected: 0, low: least, high: most * RUNNERS_PART };
  if (factor < least) return { expected: 0, low: least * RUNNERS_PART, high: most };
  return { expected: factor, low: factor, high: factor };
}
