// One metric of one test through an experiment: its values, and the runs in which it had none.
import type { MetricDefinition } from '../../../formats/suite/definition.js';
import type { Status } from '../../../stats/compare/ranking.js';
import { median, ratioOf } from '../../../stats/descriptive.js';
import type { Way } from '../../../stats/paired/bets.js';
import { Pairs } from '../../../stats/paired/pairs.js';
import { type Entry, findingOf, type Standard, statusOf } from '../../../stats/paired/verdict.js';
import type { Item } from '../gate/comparison.js';

/** Null if the test failed, and undefined if it was not there. */
type Value = number | null | undefined;

/** The pairs after which a test that has had no values is given up. */
export const TRIES = 4;

export class Series implements Entry {
  readonly pairs = new Pairs();
  readonly worse: Way;
  /** 1 for a run with no value. A flaky test is weighed like a noisy one, or it would fail half of all experiments. */
  readonly gaps = new Pairs();
  private readonly before: Value[] = [];
  private readonly after: Value[] = [];

  constructor(
    readonly test: string,
    readonly metric: MetricDefinition,
  ) {
    this.worse = metric.bigger_is_better ? -1 : 1;
  }

  add(before: Value, after: Value): void {
    this.before.push(before);
    this.after.push(after);
    this.gaps.add(Number(before == null), Number(after == null));
    if (before != null && after != null) this.pairs.add(before, after);
  }

  /** Whether more pairs would settle that the candidate has lost it, or might yet give it values. */
  isInDoubt({ bar }: Standard): boolean {
    const { before, after } = this.gaps;
    const isOnBothSides = before.includes(0) && after.includes(0);
    if (this.pairs.count === 0 && (this.gaps.count < TRIES || isOnBothSides)) return true;
    return after.includes(1) && !before.includes(1) && this.gaps.evidence(1) < bar;
  }

  statusBy(standard: Standard): Status {
    if (!this.gaps.after.includes(0) || this.gaps.evidence(1) >= standard.bar)
      return this.after.includes(null) ? 'failed' : 'removed';
    if (!this.gaps.before.includes(0)) return 'added';
    const status = this.pairs.count > 0 ? statusOf(this, standard) : 'inconclusive';
    return status !== 'regressed' && this.isInDoubt(standard) ? 'inconclusive' : status;
  }

  /** Leaves out the figures that take long to work out. */
  outlineBy(standard: Standard): Item {
    const [baseline = null, candidate = null] = [this.before, this.after].map((side) => {
      const values = side.filter((value) => value != null);
      return values.length > 0 ? median(values) : null;
    });
    return {
      test: this.test,
      baseline,
      candidate,
      // The pairs' own ratios are free of any drift, which the ratio of the medians is not.
      ratio: this.isPositive() ? Math.exp(this.pairs.estimate) : ratioOf(baseline, candidate),
      status: this.statusBy(standard),
      baseline_failed: this.before.includes(null) && this.gaps.evidence(1) < standard.bar,
    };
  }

  itemBy(standard: Standard): Item {
    const item = {
      ...this.outlineBy(standard),
      expected: null,
      detectable: null,
      p_value: null,
      interval: null,
    };
    if (['failed', 'removed', 'added'].includes(item.status) || this.pairs.count === 0) return item;
    const { pValue, interval, detectable } = findingOf(this, standard);
    const isBounded = this.isPositive() && interval.every(Number.isFinite);
    return {
      ...item,
      expected: item.baseline,
      detectable,
      p_value: pValue,
      interval: isBounded ? [Math.exp(interval[0]), Math.exp(interval[1])] : null,
    };
  }

  isPositive(): boolean {
    return median(this.pairs.before) > 0 && median(this.pairs.after) > 0;
  }
}
