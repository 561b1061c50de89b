// Finds the commit that made a change, from noisy pairs. docs/internals/measuring.md explains it.
import { Belief, type Suspects } from './belief.js';
import type { Way } from './bets.js';
import { differenceOf, Pairs, SURE } from './pairs.js';

/** Measures two commits in one pair, or names the one of them that cannot be measured. That is never an end. */
export type Measure = (before: number, after: number) => Promise<[number, number] | { broken: number }>;

/** The change lies in the commits after `before`, up to `after`. Commit 0 is the good end. */
export interface Answer {
  reason: 'confirmed' | 'undone' | 'spread' | 'budget';
  before: number;
  after: number;
  /** Across those commits if it is confirmed, across the first if it is undone, and otherwise between the ends. */
  difference: number;
}

type Reply = 'yes' | 'no' | 'unknown' | 'broken';

/** A leader with this chance is put to the test. */
const LIKELY = 0.9;
/** When this many leaders have failed that test, no one commit is to blame. */
const MOST_REFUTED = 5;
/** So it is when this many pairs in a row show a part of the change. */
const MOST_PARTIAL = 4;
/** The evidence for a reply that only steers the search. */
const FAIRLY_SURE = 20;
/** The chance, on each side, that a range which the budget has cut short leaves out the culprit. */
const DOUBT = 0.001;
/** Shares of the whole change. Less than `TRIFLE` is no part of it, and less than `MOST` makes the rest worth a look. */
const [TRIFLE, QUARTER, HALF, MOST] = [0.1, 0.25, 0.5, 0.75];

export class Search {
  readonly belief: Belief;
  private readonly way: Way;
  private isSpread = false;
  private partials = 0;
  private edges: [before: number, after: number];

  /** `ends` have been shown to differ. `maxPairs` is the budget of each comparison. */
  constructor(
    private readonly last: number,
    private readonly ends: Pairs,
    private readonly measure: Measure,
    private readonly maxPairs: number,
  ) {
    this.belief = new Belief(last, ends.differences);
    this.way = ends.estimate > 0 ? 1 : -1;
    this.edges = [0, last];
  }

  async run(): Promise<Answer> {
    // As many pairs as a plain bisection would have, with a full comparison for each halving.
    let left = this.maxPairs * Math.ceil(Math.log2(this.last));
    for (let refuted = 0; refuted < MOST_REFUTED && this.partials < MOST_PARTIAL;) {
      const leader = this.belief.leader();
      if (leader.chance < LIKELY) {
        if (left <= 0) return this.soFar();
        if (await this.take(0, this.belief.next())) left--;
        continue;
      }
      const [reply, difference] = await this.confirm(leader);
      if (reply === 'unknown') return this.soFar();
      if (reply === 'no') refuted++;
      if (reply !== 'yes') continue;
      if (!(await this.isAlone(leader, difference))) break;
      if (await this.isUndone(leader, difference))
        return { reason: 'undone', before: leader.before, after: this.last, difference };
      return { reason: 'confirmed', before: leader.before, after: leader.after, difference };
    }
    return this.findEdges();
  }

  /** The answer if no more can be measured. */
  soFar(): Answer {
    let [before, after] = this.isSpread ? this.edges : this.belief.bounds(DOUBT);
    while (this.belief.broken.has(before)) before--;
    while (this.belief.broken.has(after)) after++;
    return { reason: this.isSpread ? 'spread' : 'budget', before, after, difference: this.belief.step };
  }

  /** With pairs of its own, since those that made the leader flatter it. */
  private async confirm({ before, after }: Omit<Suspects, 'chance'>): Promise<[Reply, number]> {
    if (before === 0 && after === this.last) return ['yes', this.ends.estimate];
    return this.hasPart(before, after, HALF);
  }

  private async isAlone({ before, after }: Suspects, difference: number): Promise<boolean> {
    if (difference / this.belief.step >= MOST) return true;
    if (before > 0 && (await this.hasPart(0, before, HALF))[0] === 'yes') return false;
    return after === this.last || (await this.hasPart(after, this.last, HALF))[0] !== 'yes';
  }

  /** A step that is far larger than the whole change may have been reverted, and the change have another cause. */
  private async isUndone({ after }: Suspects, difference: number): Promise<boolean> {
    const share = difference / this.belief.step;
    if (share <= 1 + HALF || after === this.last) return false;
    return (await this.hasPart(this.last, after, HALF * share))[0] === 'yes';
  }

  /** Moves each end inwards, past commits that are shown to have little of the change. */
  private async findEdges(): Promise<Answer> {
    this.isSpread = true;
    for (const side of [0, 1] as const) {
      for (let inner = this.edges[side ? 0 : 1]; ;) {
        const commit = this.halfway(this.edges[side], inner);
        if (commit === undefined) break;
        const [reply] = await (side
          ? this.hasPart(commit, this.last, QUARTER)
          : this.hasPart(0, commit, QUARTER));
        if (reply === 'no') this.edges[side] = commit;
        else if (reply !== 'broken') inner = commit;
      }
    }
    const [before, after] = this.edges;
    if (this.halfway(before, after) !== undefined) return this.soFar();
    const [reply, difference] = await this.confirm({ before, after });
    return reply === 'yes' ? { reason: 'confirmed', before, after, difference } : this.soFar();
  }

  private halfway(one: number, other: number): number | undefined {
    let [best, bestWorth]: [number | undefined, number] = [undefined, 0];
    for (let i = Math.min(one, other) + 1; i < Math.max(one, other); i++) {
      const worth = (i - one) * (other - i) * this.belief.chanceOfWorking(i);
      if (worth > bestWorth) [best, bestWorth] = [i, worth];
    }
    return best;
  }

  /** Yes if two commits differ as the ends do, and no if they differ by less than `share` of that. */
  private async hasPart(before: number, after: number, share: number): Promise<[Reply, number]> {
    const { step } = this.belief;
    const pairs = new Pairs();
    while (pairs.count < this.maxPairs) {
      const values = await this.take(before, after);
      if (!values) return ['broken', NaN];
      pairs.add(...values);
      if (pairs.evidence(this.way) >= SURE && pairs.estimate / step >= TRIFLE) return ['yes', pairs.estimate];
      // An exact metric has not yet had the pairs for a yes, when a no could be given.
      const isTooSoon = !pairs.hasVaried && pairs.estimate / step >= TRIFLE;
      if (!isTooSoon && pairs.evidence(this.way > 0 ? -1 : 1, share * step) >= FAIRLY_SURE)
        return ['no', NaN];
    }
    return ['unknown', NaN];
  }

  private async take(before: number, after: number): Promise<[number, number] | undefined> {
    const values = await this.measure(before, after);
    if ('broken' in values) {
      this.belief.broken.add(values.broken);
      return undefined;
    }
    const difference = differenceOf(...values);
    this.belief.update(before, after, difference);
    this.partials = this.belief.isPartial(difference) ? this.partials + 1 : 0;
    return values;
  }
}
