// How often noise alone gives a high score.
import { at, mean } from '../descriptive.js';
import { studentTail } from '../distributions.js';

/** The chance of passing a score falls as a power of it, from `chance` at `score`. */
export interface Tail {
  score: number;
  chance: number;
  power: number;
}

export const NO_TAIL: Tail = { score: 0, chance: 0, power: 1 };

/**
 * A tail is taken to be this heavy until its scores show that it is lighter, as firmly as so many of them would say so.
 * No heavier one is believed, or a few bad commits that were reverted would blind the gate.
 */
const HEAVY = { power: 3.5, scores: 3 };
/** A short record has not yet met every kind of runner, so its tail is taken to be heavier still. */
const [POWER_OF_NO_RECORD, FULL_RECORD] = [1.5, 12];
const TAIL_SHARE = 0.15;

/** Extends the highest of some scores. */
export function tailOf(scores: Float64Array): Tail {
  const highestFirst = scores.toSorted().reverse();
  const count = Math.round(TAIL_SHARE * scores.length);
  const score = highestFirst[count] ?? 0;
  if (!(score > 0)) return NO_TAIL;
  const fitted = count && count / powerOf(highestFirst, count);
  const known = Math.min(1, scores.length / FULL_RECORD);
  const heavy = known * HEAVY.power + (1 - known) * POWER_OF_NO_RECORD;
  const power = Math.max(heavy, (count + HEAVY.scores) / (fitted + HEAVY.scores / heavy));
  return { score, chance: (count + 1) / (scores.length + 1), power };
}

/** Hill's estimate, from the first `count` scores and the one after. */
export function powerOf(highestFirst: Float64Array, count: number): number {
  return 1 / mean(highestFirst.slice(0, count).map((score) => Math.log(score / at(highestFirst, count))));
}

/** The score that is passed with this chance. */
export const scoreIn = ({ score, chance, power }: Tail, risk: number): number =>
  score * (chance / risk) ** (1 / power);

/** Under normal noise whose deviation rests on `freedom` values. */
export const normalChanceOf = (score: number, freedom: number): number => studentTail(score, freedom);

/** Gives, for each freedom, the score that normal noise passes with this chance. */
export function normalScoresAt(risk: number): (freedom: number) => number {
  const known = new Map<number, number>();
  function search(freedom: number): number {
    let [low, high] = [1, 1e12];
    while (high / low > 1.0001) {
      const middle = Math.sqrt(low * high);
      [low, high] = normalChanceOf(middle, freedom) > risk ? [middle, high] : [low, middle];
    }
    known.set(freedom, high);
    return high;
  }
  return (freedom) => known.get(freedom) ?? search(freedom);
}
