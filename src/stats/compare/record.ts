// The machine's record: how far noise has taken some test in each past run, each of which stands in for an unchanged candidate.
import { at, nth } from '../descriptive.js';
import { MIN_STRETCH } from '../noise.js';
import type { Evidence, Trial } from './evidence.js';
import type { Scales } from './scores.js';
import { NO_TAIL, powerOf, type Tail, tailOf } from './tail.js';

/** What noise has done in one direction. */
interface Way extends Tail {
  /** The largest miss of any test, as a logarithm; infinite if the record is too short to count on that. */
  largest: number;
}

export type Tails = Record<'up' | 'down', Way>;

export interface MachineRecord {
  add: (trial: Trial, evidence: Evidence) => void;
  /** The chance that noise takes some test past a score, for tests with a history and for those without. */
  tails: () => { established: Tails; young: Tails };
}

interface Side {
  sign: number;
  /** The highest score at each order. */
  worst: Float64Array;
  largest: number;
}

const LEAST_ORDERS = 8;
const LEAST_YOUNG_TESTS = 20;
const MIRRORED_SCORES = 10;

export const isYoung = ({ past }: Trial): boolean => past < MIN_STRETCH;

export function recordOf({ scaleAt }: Scales, orderCount: number): MachineRecord {
  const sideOf = (sign: number): Side => ({
    sign,
    worst: new Float64Array(orderCount).fill(NaN),
    largest: 0,
  });
  const [up, down] = [sideOf(1), sideOf(-1)];
  const youngScores: number[] = [];

  function add(trial: Trial, evidence: Evidence): void {
    if (isYoung(trial)) {
      const score = evidence.miss / scaleAt(trial, evidence, trial.past);
      if (evidence.freedom > 0 && Number.isFinite(score)) youngScores.push(score);
      return;
    }
    evidence.misses.forEach((miss, index) => {
      const [order, score] = [nth(trial.orders, index), miss / scaleAt(trial, evidence, index)];
      if (!Number.isFinite(score)) return;
      for (const side of [up, down]) {
        side.worst[order] = Math.max(at(side.worst, order) || 0, side.sign * score);
        if (evidence.isRelative) side.largest = Math.max(side.largest, side.sign * miss);
      }
    });
  }

  /** With no past runs, the tests that moved the opposite way show what noise can do. */
  function mirrored({ sign }: Side): Way {
    if (youngScores.length < LEAST_YOUNG_TESTS) return { ...NO_TAIL, largest: Infinity };
    const opposite = Float64Array.from(youngScores, (score) => -sign * score)
      .sort()
      .reverse();
    // Repetitions say little of the noise between builds, so its tail is taken to be twice as heavy as it looks.
    const power = Math.max(1, powerOf(opposite, MIRRORED_SCORES) / 2 || 1);
    // The two largest may be real.
    return { score: Math.max(0, at(opposite, 2)), chance: 3, power, largest: Infinity };
  }

  return {
    add,
    tails: () => ({
      established: { up: wayOf(up), down: wayOf(down) },
      young: { up: mirrored(up), down: mirrored(down) },
    }),
  };
}

function wayOf({ worst, largest }: Side): Way {
  const scores = worst.filter(Number.isFinite);
  return { ...tailOf(scores), largest: scores.length < LEAST_ORDERS ? Infinity : largest };
}
