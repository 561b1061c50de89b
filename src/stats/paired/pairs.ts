import { median } from '../descriptive.js';
import { Bets, type Way } from './bets.js';

/** The evidence that settles a question. Chance gives that much one time in so many. */
export const SURE = 200;

/** Stands for a change to, from or across zero, which no ratio describes. */
const BOUNDLESS = Math.log(1e6);
/** Each further pair that repeats both values has at most this chance against it, if the sides are alike but vary. */
const ODDS_OF_A_REPEAT = 4;
const HALVINGS = 32;

/** The logarithm of the ratio, for positive values. Swapping the two always turns just the sign. */
export function differenceOf(before: number, after: number): number {
  if (before === after) return 0;
  const size = Math.sign(before) === Math.sign(after) ? Math.abs(Math.log(after / before)) : BOUNDLESS;
  return Math.sign(after - before) * Math.min(size, Math.log(Number.MAX_VALUE));
}

/** One metric of one test, measured on two sides in pairs. */
export class Pairs {
  readonly before: number[] = [];
  readonly after: number[] = [];
  readonly differences: number[] = [];
  /** Whether either side has given two different values. */
  hasVaried = false;
  private readonly bets = new Map<number, Bets>();

  get count(): number {
    return this.differences.length;
  }

  /** The typical difference. */
  get estimate(): number {
    return median(this.differences);
  }

  add(before: number, after: number): void {
    this.before.push(before);
    this.after.push(after);
    this.differences.push(differenceOf(before, after));
    this.hasVaried ||= before !== this.before[0] || after !== this.after[0];
  }

  /** How strongly the pairs say that the true difference lies this way from `centre`. Compare it with `SURE`. */
  evidence(way: Way, centre = 0): number {
    const bets = this.bets.get(centre) ?? new Bets(centre);
    this.bets.set(centre, bets);
    return this.evidenceOf(bets, way, centre);
  }

  /** The furthest difference this way that `bar` of evidence does not rule out. It is infinite with too few pairs. */
  limit(way: Way, bar = SURE): number {
    const back = way > 0 ? -1 : 1;
    const isRuledOut = (centre: number): boolean => this.evidenceOf(new Bets(centre), back, centre) >= bar;
    let near = this.estimate;
    let far = near + way * BOUNDLESS;
    if (!isRuledOut(far)) return way * Infinity;
    if (!this.hasVaried) return near;
    for (let i = 0; i < HALVINGS; i++) {
      const middle = (near + far) / 2;
      if (isRuledOut(middle)) far = middle;
      else near = middle;
    }
    return far;
  }

  private evidenceOf(bets: Bets, way: Way, centre: number): number {
    if (!this.hasVaried) return way * (this.estimate - centre) > 0 ? ODDS_OF_A_REPEAT ** this.count : 0;
    while (bets.count < this.count) bets.add(this.differences[bets.count] ?? centre);
    return bets.peak(way);
  }
}
