// Works out, for each of a candidate's tests, what it should have measured and how far noise can take it from there.
import { at, median, nth } from '../descriptive.js';
import { learnRunners, type Speeds } from '../runners/model.js';
import { ENOUGH_WITNESSES } from '../runners/panel.js';
import { type Allowance, allowanceOf } from './allowance.js';
import { type Evidence, evidenceOf, FULL_HISTORY, type Trial } from './evidence.js';
import { commonTickOf, flickerOf, isExact, tickIn } from './exact.js';
import { isYoung, recordOf } from './record.js';
import { learnScales } from './scores.js';
import type { Common } from './sight.js';
import { normalScoresAt } from './tail.js';
import { type Bounds, exactBoundsOf, type Noise, noisyBoundsOf, type Rules } from './verdict.js';

export interface Trials {
  tests: readonly number[];
  trialOf: (test: number) => Trial;
  /** How many numbers the trials' `runs` and `orders` use. */
  runCount: number;
  orderCount: number;
}

export interface Judgement extends Common {
  boundsOf: (test: number) => Bounds;
}

/** The false alarms allowed in one direction, for one metric and for all together. */
const METRIC_RISK = 0.0125;
const GATE_RISK = 0.025;
/** Enough to learn what is usual for a test and for a run. */
const SAMPLE_SIZE = 1000;

/** Pauses often, so that its caller can let other work go first. */
export function* judge(trials: Trials, rules: Rules): Generator<void, Judgement> {
  const first = yield* judgeBy(trials.tests, trials, rules);
  if (first.commonDetectable === null || trials.tests.length > ENOUGH_WITNESSES) return first;

  // Among few tests, those that changed skew the runner's speed, and the rest then seem to have gone the other way.
  const moves = trials.tests.flatMap((test) => {
    const { values, past } = trials.trialOf(test);
    const [value, { expected, lowest, highest }] = [at(values, past), first.boundsOf(test)];
    return value < lowest || value > highest ? { test, size: Math.log(value / expected) } : [];
  });
  const [largest] = moves.toSorted((a, b) => Math.abs(b.size) - Math.abs(a.size));
  const movers = new Set(moves.filter(({ size }) => size * (largest?.size ?? 0) > 0).map(({ test }) => test));
  if (movers.size === moves.length) return first;

  const witnesses = trials.tests.filter((test) => !movers.has(test));
  const second = yield* judgeBy(witnesses, trials, rules);
  return { ...first, boundsOf: (test) => (movers.has(test) ? first : second).boundsOf(test) };
}

/** The runners are learnt from the witnesses alone. */
function* judgeBy(
  witnesses: readonly number[],
  { tests, trialOf, runCount, orderCount }: Trials,
  rules: Rules,
): Generator<void, Judgement> {
  const runners = yield* learnRunners(witnesses, trialOf, runCount);
  const allowances = new Map<Speeds, Allowance>();
  const runs = new Map<number, { allowance: Allowance; isUsed: boolean }>();

  /** Nothing for a test that has no noise. */
  function examine(test: number, trial: Trial): Evidence | undefined {
    if (isExact(trial, rules.threshold)) return undefined;
    const speeds = trial.past >= FULL_HISTORY ? runners.speedsOf(trial) : undefined;
    if (!speeds) return evidenceOf(trial);
    const allowance = allowances.get(speeds) ?? allowanceOf(speeds.excess);
    allowances.set(speeds, allowance);
    const adjusted = allowance.isSettled ? runners.adjust(test, trial) : undefined;
    const run = nth(trial.runs, trial.past);
    if (!runs.get(run)?.isUsed) runs.set(run, { allowance, isUsed: adjusted !== undefined });
    return evidenceOf(trial, adjusted && { adjusted, allowance });
  }

  const sample = new Map<number, [Trial, Evidence]>();
  for (let i = 0; i < tests.length; i += Math.ceil(tests.length / SAMPLE_SIZE)) {
    const [test, trial] = [nth(tests, i), trialOf(nth(tests, i))];
    const evidence = examine(test, trial);
    if (evidence) sample.set(test, [trial, evidence]);
    yield;
  }
  const scales = yield* learnScales([...sample.values()], rules);

  const record = recordOf(scales, orderCount);
  const noises = new Map<number, Noise>();
  const flickers = new Map<number, number>();
  for (const test of tests) {
    const [trial = trialOf(test), evidence = examine(test, trial)] = sample.get(test) ?? [];
    const flicker = flickerOf(trial.values.subarray(0, trial.past));
    if (flicker > 0) flickers.set(test, flicker);
    if (evidence) {
      record.add(trial, evidence);
      const { expected, low, high, value, isRelative, precedents } = evidence;
      const scale = scales.scaleAt(trial, evidence, trial.past);
      noises.set(test, {
        expected,
        low,
        high,
        value,
        isRelative,
        precedents,
        scale,
        ...scales.spreadOf(trial, evidence),
      });
    }
    yield;
  }

  const risk = Math.min(METRIC_RISK, GATE_RISK / rules.metricCount);
  const odds = { risk, testCount: noises.size, normalScoreOf: normalScoresAt(risk / noises.size) };
  const [tails, commonTick] = [record.tails(), commonTickOf(flickers.values())];

  function boundsOf(test: number): Bounds {
    const [trial, noise] = [trialOf(test), noises.get(test)];
    const { values, past } = trial;
    const tick = tickIn(values, [flickers.get(test) ?? 0, commonTick]);
    if (!noise) return exactBoundsOf(at(values, past - 1), at(values, past), tick);
    const own = isYoung(trial) ? tails.young : tails.established;
    return noisyBoundsOf(values.subarray(0, past), noise, tick, { ...odds, tails: own });
  }
  return { boundsOf, ...commonOf([...runs.values()], rules) };
}

/** Shards have a factor each, of which the middle one is given, with the most that any could hide. */
function commonOf(
  runs: readonly { allowance: Allowance; isUsed: boolean }[],
  { biggerIsBetter }: Rules,
): Common {
  const factor = median(runs.map(({ allowance }) => allowance.factor));
  const rooms = runs
    .filter(({ isUsed }) => isUsed)
    .map(({ allowance: { factor, least, most } }) =>
      Math.max(0, biggerIsBetter ? -Math.expm1(least - factor) : Math.expm1(most - factor)),
    );
  const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);
  return {
    commonFactor: finite(Math.exp(biggerIsBetter ? -factor : factor)),
    commonDetectable: finite(Math.max(...rooms)),
  };
}
