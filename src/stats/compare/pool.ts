import { type Evidence, FULL_HISTORY, MIN_HISTORY } from './evidence.js';
import type { Direction, Spread } from './history.js';
import { mean, median } from '../descriptive.js';

/** The chance that noise takes some test past a score falls as a power of it: `rate` at `score`. */
export interface Tail {
  score: number;
  rate: number;
  power: number;
}

/** What the tests of a comparison tell about each other's noise. */
export interface Pool {
  count: number;
  /** The usual relative variance, with more freedom the more alike the tests are. */
  usual: Spread;
  /** From the outliers in all the histories. */
  outliers: Record<Direction, Tail>;
  /** For tests without a history: from how far others of them moved the opposite way. */
  mirror: Record<Direction, Tail>;
  /** The size of a coarse timer's tick, if flat series often flicker; else 0. */
  tick: number;
}

const MIN_TESTS = 20;
const MAX_BORROWED_FREEDOM = 10;
const [HEAVIEST_TAIL, HEAVY_TAIL, LIGHTEST_TAIL] = [2, 3, 8];
/** The standard deviation of a maximum's logarithm, times its tail's power. */
const GUMBEL_DEVIATION = Math.PI / Math.sqrt(6);
const NO_SPREAD: Spread = { variance: 0, freedom: 0 };
const NO_TAIL: Tail = { score: 0, rate: 0, power: 1 };

export function poolOf(tests: readonly Evidence[]): Pool {
  const usual = usualSpreadOf(tests);
  const orders = tests.reduce((most, { length }) => Math.max(most, length - 2), 0);
  return {
    count: tests.length,
    usual,
    outliers: { [1]: outlierTail(tests, usual, orders, 1), [-1]: outlierTail(tests, usual, orders, -1) },
    mirror: { [1]: mirrorTail(tests, usual, -1), [-1]: mirrorTail(tests, usual, 1) },
    tick: tickOf(tests, orders),
  };
}

/** A test's spread with what the others lend it. A short history can look calm by luck, so it is only ever raised. */
export function moderated(own: Spread, { isRelative, length }: Evidence, usual: Spread): Spread {
  if (!isRelative || own.freedom === 0) return own;
  const freedom = own.freedom + usual.freedom;
  const blend = (own.variance * own.freedom + usual.variance * usual.freedom) / freedom;
  return { variance: Math.max(own.variance, length < FULL_HISTORY ? usual.variance : blend), freedom };
}

/** The shift in standard deviations of one build. */
export function scoreOf(test: Evidence, usual: Spread): number {
  const variance = Math.max(moderated(test.spread, test, usual).variance, test.leastVariance);
  return variance > 0 ? test.shift / Math.sqrt(variance) : 0;
}

/** Empirical Bayes, by the moments of the variances' logarithms. */
function usualSpreadOf(tests: readonly Evidence[]): Spread {
  const spreads = tests
    .filter(
      ({ isRelative, isExact, spread }) => isRelative && !isExact && spread.variance * spread.freedom > 0,
    )
    .map(({ spread }) => spread);
  if (spreads.length < MIN_TESTS) return NO_SPREAD;
  const logs = spreads.map(({ variance }) => Math.log(variance));
  const centre = mean(logs);
  const byChance = mean(spreads.map(({ freedom }) => 2 / freedom + 2 / freedom ** 2));
  const excess = Math.max(0, mean(logs.map((log) => (log - centre) ** 2)) - byChance);
  return { variance: Math.exp(median(logs)), freedom: Math.min(MAX_BORROWED_FREEDOM, 2 / excess) };
}

/** Each past order stands in for an unchanged candidate, and gives its worst score over all the tests. */
function outlierTail(tests: readonly Evidence[], usual: Spread, orders: number, direction: Direction): Tail {
  const worst = new Map<number, number>();
  for (const test of tests) {
    const surprise = test.surprises.find((each) => each.direction === direction);
    if (!surprise || test.isFlat) continue;
    const { variance } = moderated(surprise.spread, test, usual);
    if (variance === 0) continue;
    worst.set(surprise.order, Math.max(worst.get(surprise.order) ?? 0, surprise.size / Math.sqrt(variance)));
  }
  // The very worst orders may be bad commits that were reverted, which must not blind the gate.
  const rank = orders < 8 ? 1 : 2 + Math.floor(orders / 50);
  const scores = [...worst.values()];
  return { score: largest(scores, rank), rate: rank / Math.max(1, orders), power: powerOf(scores, orders) };
}

/** The heavier a tail, the more its maxima scatter. A heavy one is assumed until enough orders say otherwise. */
function powerOf(maxima: number[], orders: number): number {
  if (orders < 3) return HEAVIEST_TAIL;
  if (maxima.length < orders / 2) return HEAVY_TAIL;
  const logs = maxima.map(Math.log);
  const centre = mean(logs);
  const squares = logs.reduce((sum, log) => sum + (log - centre) ** 2, (GUMBEL_DEVIATION / HEAVY_TAIL) ** 2);
  return clamp(GUMBEL_DEVIATION / Math.sqrt(squares / logs.length), HEAVY_TAIL, LIGHTEST_TAIL);
}

function mirrorTail(tests: readonly Evidence[], usual: Spread, opposite: Direction): Tail {
  const young = tests.filter(({ length, spread }) => length < MIN_HISTORY && spread.freedom > 0);
  if (young.length < MIN_TESTS) return NO_TAIL;
  const scores = young.filter(({ direction }) => direction === opposite).map((test) => scoreOf(test, usual));
  // The two largest may be real, so they count only towards Hill's estimate of the power.
  scores.sort((a, b) => b - a);
  const floor = scores[10] ?? 0;
  const hill = floor > 0 ? 1 / mean(scores.slice(0, 10).map((score) => Math.log(score / floor))) : 0;
  return { score: largest(scores, 3), rate: 3, power: clamp(hill / 2, HEAVIEST_TAIL, LIGHTEST_TAIL) };
}

function tickOf(tests: readonly Evidence[], orders: number): number {
  const flickers = tests.flatMap(({ isFlat, surprises }) => (isFlat ? surprises : []));
  const isCommon = new Set(flickers.map(({ order }) => order)).size >= Math.max(3, orders / 10);
  return isCommon ? median(flickers.map(({ plainSize }) => plainSize)) : 0;
}

const largest = (values: number[], rank: number): number => values.toSorted((a, b) => b - a)[rank - 1] ?? 0;

const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);
