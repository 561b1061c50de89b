import { ratioOf, reaches, relativeChange } from '../descriptive.js';
import { MIN_STRETCH } from '../noise.js';
import type { Evidence } from './evidence.js';
import type { Tails } from './record.js';
import { normalChanceOf, scoreIn } from './tail.js';

export interface Rules {
  threshold: number;
  biggerIsBetter: boolean;
  /** How many metrics were measured, since a gate looks at them all. */
  metricCount: number;
}

/** For a test's median in the candidate's run, in the metric's unit. */
export interface Bounds {
  /** What it should have been, had nothing changed. */
  expected: number;
  /** Noise explains nothing beyond these. They are infinite where too little is known. */
  lowest: number;
  highest: number;
  /** The chance that noise would move some test this far this way; null with too little data. */
  pValue: number | null;
}

/** What is kept of a test's evidence. `scale` turns its miss into a score on the machine's record. */
export type Noise = { scale: number } & Pick<
  Evidence,
  'expected' | 'low' | 'high' | 'value' | 'isRelative' | 'deviation' | 'freedom' | 'precedents'
>;

interface Odds {
  risk: number;
  testCount: number;
  /** The score that normal noise passes in some test with that risk. */
  normalScoreOf: (freedom: number) => number;
  tails: Tails;
}

const TICKS_OF_NOISE = 2.5;
/** A high score in a noisy test would be a larger miss than is credible: this many times the largest of any test. */
const PAST_THE_LARGEST = 1.6;
/** What a test has done twice it may do again, and a little more. */
const PAST_A_PRECEDENT = 1.25;
/** However little is known of its noise, a test is not this many times anything in its history by chance. */
const SEVERAL_TIMES = 2.5;

/** `tick` is that of the test's coarse timer, or 0. */
export function exactBoundsOf(baseline: number, candidate: number, tick: number): Bounds {
  const margin = TICKS_OF_NOISE * tick;
  const pValue = Math.abs(candidate - baseline) > margin ? 0 : 1;
  return { expected: baseline, lowest: baseline - margin, highest: baseline + margin, pValue };
}

/** Noise reaches as far as the machine's record shows, and at least as far as the test's own outliers and normal noise. */
export function noisyBoundsOf(history: Float64Array, noise: Noise, tick: number, odds: Odds): Bounds {
  const { low, high, value, isRelative, deviation, scale, freedom, precedents } = noise;
  const { risk, testCount, normalScoreOf, tails } = odds;
  const unscale = (scaled: number): number => (isRelative ? Math.exp(scaled) : scaled);
  const isKnown = freedom > 0 && deviation > 0 && Number.isFinite(scale);

  function reachOf(way: keyof Tails): number {
    const credible = isRelative ? PAST_THE_LARGEST * tails[way].largest : Infinity;
    const byRecord = Math.min(scoreIn(tails[way], risk) * scale, credible);
    return Math.max(byRecord, PAST_A_PRECEDENT * precedents[way]) || 0;
  }
  const way = value > high ? 'up' : 'down';
  const miss = Math.max(value - high, low - value);
  const byOutliers = risk * (reachOf(way) / miss) ** tails[way].power;
  const chance = Math.max(testCount * normalChanceOf(miss / deviation, freedom), byOutliers);

  const expected = unscale(noise.expected);
  const normal = isKnown ? normalScoreOf(freedom) * deviation : Infinity;
  let lowest = unscale(low - Math.max(normal, reachOf('down')));
  let highest = unscale(high + Math.max(normal, reachOf('up')));
  if (history.length >= MIN_STRETCH && history.every((each) => each > 0)) {
    lowest = Math.max(lowest, Math.min(...history, expected) / SEVERAL_TIMES);
    highest = Math.min(highest, Math.max(...history, expected) * SEVERAL_TIMES);
  }
  return {
    expected,
    lowest: Math.min(lowest, expected - TICKS_OF_NOISE * tick),
    highest: Math.max(highest, expected + TICKS_OF_NOISE * tick),
    pValue: isKnown ? (miss > 0 && chance < 1 ? chance : 1) : null,
  };
}

/** One side of a test: the aggregate that was asked for, and the median, which is what the history holds. */
export interface Aggregated {
  value: number;
  median: number;
}

export interface Verdict {
  status: 'regressed' | 'improved' | 'unchanged' | 'inconclusive';
  pValue: number | null;
  expected: number;
  /** The smallest change for the worse from `expected` that would have been `regressed`, if there is one. */
  detectable: number | null;
}

export function verdictOf(
  baseline: Aggregated,
  candidate: Aggregated,
  bounds: Bounds,
  { threshold, biggerIsBetter }: Rules,
): Verdict {
  // Another aggregate is expected to lie as far from the median as it did in the baseline.
  const moved = bounds.expected * (ratioOf(baseline.median, baseline.value) ?? 1);
  const expected = bounds.expected === baseline.median || !Number.isFinite(moved) ? baseline.value : moved;
  const limit = Math.abs(relativeChange(bounds.expected, biggerIsBetter ? bounds.lowest : bounds.highest));
  const detectable = Number.isFinite(limit) ? Math.max(limit, threshold) : null;
  const known = { pValue: bounds.pValue, expected, detectable };

  if (!reaches(expected, candidate.value, threshold)) return { ...known, status: 'unchanged' };
  const rose = candidate.value > expected;
  const isClear = rose ? candidate.median > bounds.highest : candidate.median < bounds.lowest;
  if (!isClear) return { ...known, status: 'inconclusive' };
  return { ...known, status: rose === biggerIsBetter ? 'improved' : 'regressed' };
}
