// Where in a line of commits one step lies, as a probability for each commit. Commit 0 is the good end.
import { at, mean, median } from '../descriptive.js';

/** The commits after `before` up to `after`. All between the two are broken, so no measurement can part them. */
export interface Suspects {
  before: number;
  after: number;
  chance: number;
}

/** Student's t, whose heavy tails keep one stalled run from counting for much. */
const FREEDOM = 4;
/** The least noise that is assumed, as a share of the step. */
const LEAST_NOISE = 0.1;
/** A difference this many times the noise from both nothing and the step fits neither. */
const FAR = 3;
/** A commit that is built already is preferred, unless another would tell this many times as much. */
const WORTH_A_BUILD = 2;
/** The chance that a commit is broken, given that the one before it is. */
const STAYS_BROKEN = 0.8;
/** The few pairs of the ends give the step and the noise only roughly, so these multiples of each are all entertained. */
const STEPS = [0.5, 0.63, 0.8, 1, 1.25, 1.6, 2];
const NOISES = [0.7, 1, 1.4, 2];

/** One size of the step and of the noise, with each commit's chance of being the culprit of just that. */
interface Guess {
  step: number;
  noise: number;
  chances: Float64Array;
}

export class Belief {
  readonly step: number;
  readonly broken = new Set<number>();
  private readonly built = new Set<number>();
  private readonly noise: number;
  private readonly guesses: Guess[];
  private readonly chances: Float64Array;

  /** `differences` are those between the two ends. */
  constructor(
    readonly last: number,
    differences: readonly number[],
  ) {
    const step = (this.step = median(differences));
    const spread = mean(differences.map((each) => Math.abs(each - step)));
    const noise = (this.noise = Math.max(spread, LEAST_NOISE * Math.abs(step)));
    this.chances = new Float64Array(last + 1).fill(1 / last, 1);
    this.guesses = STEPS.flatMap((steps) =>
      NOISES.map((noises) => ({ step: steps * step, noise: noises * noise, chances: this.chances.slice() })),
    );
    for (const difference of differences) this.update(0, last, difference);
  }

  /** Takes in the difference of one pair. It should be the step if the culprit is between the two, and else nothing. */
  update(before: number, after: number, difference: number): void {
    this.built.add(before).add(after);
    this.chances.fill(0);
    let sum = 0;
    for (const { step, noise, chances } of this.guesses) {
      const [between, outside] = [fitOf(difference - step, noise), fitOf(difference, noise)];
      for (let i = 1; i <= this.last; i++) {
        const chance = at(chances, i) * (i > before && i <= after ? between : outside);
        chances[i] = chance;
        sum += chance;
      }
    }
    for (const { chances } of this.guesses) {
      for (let i = 1; i <= this.last; i++)
        this.chances[i] = at(this.chances, i) + (chances[i] = at(chances, i) / sum);
    }
  }

  /** Whether a difference is plainly some of the step, which one culprit cannot explain. */
  isPartial(difference: number): boolean {
    const share = difference / this.step;
    return Math.min(share, 1 - share) > (FAR * this.noise) / Math.abs(this.step);
  }

  leader(): Suspects {
    let best = { before: 0, after: this.last, chance: 0 };
    for (let before = 0, after = 1, chance = 0; after <= this.last; after++) {
      chance += at(this.chances, after);
      if (this.broken.has(after)) continue;
      if (chance > best.chance) best = { before, after, chance };
      [before, chance] = [after, 0];
    }
    return best;
  }

  /** The commit that tells most when it is held against the good end, for what it costs. */
  next(): number {
    let [best, bestWorth] = [this.last, 0];
    for (let i = 1, below = 0; i < this.last; i++) {
      below += at(this.chances, i);
      const worth = below * (1 - below) * (this.built.has(i) ? WORTH_A_BUILD : this.chanceOfWorking(i));
      if (worth > bestWorth && !this.broken.has(i)) [best, bestWorth] = [i, worth];
    }
    return best;
  }

  /** The commits between which the culprit lies, but for a chance of `doubt` on each side. */
  bounds(doubt: number): [before: number, after: number] {
    let [before, after] = [0, this.last];
    for (let sum = 0; (sum += at(this.chances, before + 1)) < doubt;) before++;
    for (let sum = 0; (sum += at(this.chances, after)) < doubt;) after--;
    return [before, after];
  }

  /** Commits break in stretches. */
  chanceOfWorking(commit: number): number {
    let distance = Infinity;
    for (const other of this.broken) distance = Math.min(distance, Math.abs(commit - other));
    return 1 - STAYS_BROKEN ** distance;
  }
}

const fitOf = (miss: number, noise: number): number =>
  (FREEDOM + (miss / noise) ** 2) ** (-(FREEDOM + 1) / 2) / noise;
