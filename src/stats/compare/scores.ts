// Puts all tests' misses on one scale, so that the outliers of each say something of the others.
import { at, mean, median, nth } from '../descriptive.js';
import { type Evidence, FULL_HISTORY, type Trial } from './evidence.js';
import { isNumber } from './outlook.js';

type Spread = Pick<Evidence, 'deviation' | 'freedom'>;

export interface Scales {
  /** A test's deviation, with what the other tests lend it. */
  spreadOf: (trial: Trial, evidence: Evidence) => Spread;
  /** What a test's miss at an index is divided by to give its score. The candidate's index is `past`. */
  scaleAt: (trial: Trial, evidence: Evidence, index: number) => number;
}

/** With fewer tests, a run's scatter would be one test's own. */
const LEAST_TESTS = 8;
/** As a share of the threshold. Misses far under that can raise no alarm, and must not score as if they could. */
const LEAST_DEVIATION = 0.05;
/** The most that one test's score adds to its run's scatter. Less for the worse, or slowdowns would hide each other. */
const LARGEST_SCORE = { better: 3, worse: 2 };
/** A scatter is itself known only roughly, so it has this share in a test's variance, and a usual run the rest. */
const SCATTER_SHARE = 0.6;

/** Learns from a sample of the tests, and pauses often. */
export function* learnScales(
  sample: readonly [Trial, Evidence][],
  { threshold, biggerIsBetter }: { threshold: number; biggerIsBetter: boolean },
): Generator<void, Scales> {
  const known = sample.flatMap(([, found]) => (found.isRelative && isNumber(found.roughness) ? found : []));
  const usual = median(known.map(({ deviation }) => deviation)) || 0;
  const usualRoughness = median(known.map(({ roughness }) => roughness)) || 0;

  const lent = freedomToLend(known);
  const least = LEAST_DEVIATION * threshold + Number.EPSILON;

  /** A short history can look calm by luck, so the others only ever raise a test's deviation. */
  function spreadOf({ past }: Trial, { isRelative, deviation, freedom }: Evidence, own = deviation): Spread {
    if (!isRelative || freedom === 0) return { deviation: own, freedom };
    const blend = Math.sqrt((freedom * own ** 2 + lent * usual ** 2) / (freedom + lent));
    return {
      deviation: Math.max(own, past < FULL_HISTORY ? usualRoughness : 0, blend, least),
      freedom: freedom + lent,
    };
  }

  function ownScaleAt(trial: Trial, evidence: Evidence, index: number): number {
    const without = index < trial.past ? evidence.deviationWithout(at(evidence.misses, index)) : undefined;
    const own = spreadOf(trial, evidence, without).deviation;
    // A hiccup of the machine is as large in a calm test as in any other, so part of the scale is the usual one.
    return Math.hypot(own, evidence.isRelative ? Math.min(own, usual) : own);
  }
  function squareAt({ past }: Trial, { misses, miss }: Evidence, index: number, scale: number): number {
    const score = (index < past ? at(misses, index) : miss) / scale;
    return Math.min(Math.abs(score), LARGEST_SCORE[score > 0 === biggerIsBetter ? 'better' : 'worse']) ** 2;
  }

  const runs = new Map<number, { sum: number; count: number; isPast: boolean }>();
  const sampled = new Set<Evidence>();
  for (const [trial, evidence] of sample) {
    sampled.add(evidence);
    trial.runs.forEach((run, index) => {
      const square = squareAt(trial, evidence, index, ownScaleAt(trial, evidence, index));
      if (!isNumber(square)) return;
      const { sum = 0, count = 0 } = runs.get(run) ?? {};
      runs.set(run, { sum: sum + square, count: count + 1, isPast: index < trial.past });
    });
    yield;
  }
  const scatters = [...runs.values()].flatMap(({ sum, count, isPast }) =>
    isPast && count >= LEAST_TESTS ? sum / count : [],
  );
  // More scatter than any run has had is the code's doing, which must not excuse itself.
  const [usualScatter, most] = [median(scatters), Math.max(...scatters)];

  /** A run on an unfamiliar or busy runner scatters all its tests, so each is judged by how far the others strayed. */
  function scaleAt(trial: Trial, evidence: Evidence, index: number): number {
    const scale = ownScaleAt(trial, evidence, index);
    const { sum = 0, count = 0 } = runs.get(nth(trial.runs, index)) ?? {};
    if (count < LEAST_TESTS || !(usualScatter > 0)) return scale;
    const own = sampled.has(evidence) ? squareAt(trial, evidence, index, scale) : sum / count;
    const scatter = Math.min(most, (sum - own) / (count - 1));
    return scale * Math.sqrt(1 - SCATTER_SHARE + (SCATTER_SHARE * scatter) / usualScatter);
  }
  return { spreadOf, scaleAt };
}

const LEAST_LENDERS = 20;
const MOST_LENT = 10;

/** The more alike the tests' deviations, the more each can borrow. Empirical Bayes, by the moments of their logarithms. */
function freedomToLend(tests: readonly Spread[]): number {
  const spreads = tests.filter(({ deviation }) => deviation > 0);
  if (spreads.length < LEAST_LENDERS) return 0;
  const logs = spreads.map(({ deviation }) => 2 * Math.log(deviation));
  const centre = mean(logs);
  const byChance = mean(spreads.map(({ freedom }) => 2 / freedom + 2 / freedom ** 2));
  const excess = Math.max(0, mean(logs.map((log) => (log - centre) ** 2)) - byChance);
  return Math.floor(Math.min(MOST_LENT, 2 / excess));
}
