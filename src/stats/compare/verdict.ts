import tCdf from '@stdlib/stats-base-dists-t-cdf';
import { type Evidence, MIN_HISTORY } from './evidence.js';
import { moderated, type Pool, scoreOf } from './pool.js';
import { mean, reaches } from '../descriptive.js';

export interface Verdict {
  status: 'regressed' | 'improved' | 'unchanged' | 'inconclusive';
  /** The chance that noise would move some test this far this way; null with too little data. */
  pValue: number | null;
}

export interface Rules {
  threshold: number;
  biggerIsBetter: boolean;
  /** How many metrics were measured, since a gate looks at them all. */
  metricCount: number;
}

/** The false alarms allowed in one direction, for one metric and for all together. */
const METRIC_RISK = 0.01;
const GATE_RISK = 0.02;
const TICKS_OF_NOISE = 2.5;

/** `baseline` and `candidate` are the aggregates. Noise is judged on medians, which is what the history holds. */
export function verdictOf(
  baseline: number,
  candidate: number,
  evidence: Evidence,
  pool: Pool,
  { threshold, biggerIsBetter, metricCount }: Rules,
): Verdict {
  const pValue = pValueOf(evidence, pool);
  if (!reaches(baseline, candidate, threshold)) return { status: 'unchanged', pValue };
  const rose = candidate > baseline;
  const isClear =
    pValue !== null &&
    pValue <= Math.min(METRIC_RISK, GATE_RISK / metricCount) &&
    evidence.direction === (rose ? 1 : -1);
  if (!isClear) return { status: 'inconclusive', pValue };
  return { status: rose === biggerIsBetter ? 'improved' : 'regressed', pValue };
}

/** The largest of the chances that normal noise, the test's own outliers and all the tests' outliers give. */
function pValueOf(test: Evidence, pool: Pool): number | null {
  if (test.isFlat && test.plainShift <= TICKS_OF_NOISE * pool.tick) return 1;
  if (test.isExact) return 0;
  const { variance, freedom } = moderated(test.spread, test, pool.usual);
  if (freedom === 0 || !(variance > 0 && Number.isFinite(variance + test.leastVariance))) return null;
  const score = scoreOf(test, pool.usual);
  if (!(score > 0)) return 1;

  const hasHistory = test.length >= MIN_HISTORY;
  // The reference has noise too: that of a median of several orders, or else of the baseline alone.
  const normal = tCdf(-score / Math.sqrt(hasHistory ? 4 / 3 : 2), freedom);
  const own = test.precedents / test.length;
  const tail = (hasHistory ? pool.outliers : pool.mirror)[test.direction];
  const pooled = tail.rate * (tail.score / score) ** tail.power;
  const chance = Math.max(pool.count * Math.max(normal, own), pooled);
  return chance < 1 ? chance : 1;
}

/** Null where there is no such number, as over a zero baseline. */
export function ratioOf(baseline: number | null, candidate: number | null): number | null {
  if (baseline === null || candidate === null) return null;
  return Number.isFinite(candidate / baseline) ? candidate / baseline : null;
}

/** Of the positive ratios; null if there are none. */
export function geomeanOf(ratios: readonly (number | null)[]): number | null {
  const logs = ratios.flatMap((ratio) => (ratio !== null && ratio > 0 ? [Math.log(ratio)] : []));
  return logs.length > 0 ? Math.min(Math.exp(mean(logs)), Number.MAX_VALUE) : null;
}
