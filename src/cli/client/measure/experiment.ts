// Runs two commits in pairs until the answer is clear or the budget is spent.
import { hostname } from 'node:os';
import { summaryOf, worstFirst } from '../../../stats/compare/ranking.js';
import { geomeanOf } from '../../../stats/descriptive.js';
import { isClear, type Standard, standardOf } from '../../../stats/paired/verdict.js';
import { CommandError } from '../../terminal/errors.js';
import { printWarning } from '../../terminal/output.js';
import type { Comparison, Item, Side } from '../gate/comparison.js';
import { changeOf } from '../gate/print.js';
import { firstOrderField } from '../suites/suite.js';
import { type Lab, OutOfTime } from './lab.js';
import { isWanted, type Observation, type Reading, unknownNameIn } from './observation.js';
import { DEFAULT_MAX_RUNS, DEFAULT_THRESHOLD } from './options.js';
import { Series, TRIES } from './series.js';

export class Experiment {
  private readonly seen = new Map<string, Reading>();
  private readonly byKey = new Map<string, Series>();

  constructor(
    private readonly lab: Lab,
    private readonly base: string,
    private readonly candidate: string,
  ) {}

  get series(): Series[] {
    return [...this.byKey.values()];
  }

  get standard(): Standard {
    const weighed = this.series.flatMap(({ pairs, gaps }) => [pairs, gaps]);
    return standardOf(weighed, this.lab.options.threshold ?? DEFAULT_THRESHOLD);
  }

  /** `settles` tells the findings that make the other tests matter little. Gives the candidate's first run. */
  async run(settles: (item: Item) => boolean): Promise<Observation> {
    const { lab } = this;
    lab.estimate = () => this.describe();
    const first = await lab.pair(this.base, this.candidate);
    this.add(...first);
    try {
      for (let count = 1; count < (lab.options.maxRuns ?? DEFAULT_MAX_RUNS); count++) {
        // A flaky test may be absent from the first runs.
        if (this.complaint() === undefined ? this.isClear(settles) : count >= TRIES) break;
        this.add(...(await lab.pair(this.base, this.candidate)));
      }
    } catch (error) {
      if (!(error instanceof OutOfTime) || error.isHang) throw error;
      printWarning('--max-time ran out');
    }
    const complaint = this.complaint();
    if (complaint) throw new CommandError(complaint);
    return first[1];
  }

  /** One for each metric, as a server would give it. */
  comparisons(): Comparison[] {
    const { series, standard } = this;
    const sideOf = (commit: string): Side => ({
      machine: hostname(),
      order: { [firstOrderField(this.lab.suite)]: commit },
      run_uuids: [],
    });
    return Array.from(new Map(series.map(({ metric }) => [metric.name, metric])).values(), (metric) => {
      const items = series
        .filter((each) => each.metric.name === metric.name)
        .map((each) => each.itemBy(standard));
      return {
        metric: metric.name,
        baseline: sideOf(this.base),
        candidate: sideOf(this.candidate),
        runs: this.lab.runs,
        geomean_ratio: geomeanOf(items.map(({ ratio }) => ratio)),
        common_factor: null,
        common_detectable: null,
        summary: summaryOf(items),
        items: worstFirst(items, metric.bigger_is_better, ({ test }) => test),
      };
    });
  }

  private add(before: Observation, after: Observation): void {
    const { options } = this.lab;
    for (const [key, reading] of [...before.readings, ...after.readings]) {
      this.seen.set(key, reading);
      if (!this.byKey.has(key) && isWanted(reading, options))
        this.byKey.set(key, new Series(reading.test, reading.metric));
    }
    for (const [key, series] of this.byKey)
      series.add(before.readings.get(key)?.value, after.readings.get(key)?.value);
  }

  private complaint(): string | undefined {
    return unknownNameIn(this.lab.options, [...this.seen.values()]);
  }

  private isClear(settles: (item: Item) => boolean): boolean {
    const { series, standard } = this;
    const hasFailed = series.some((each) => {
      const item = each.outlineBy(standard);
      return settles(item) && (item.status === 'regressed' || each.gaps.evidence(1) >= standard.bar);
    });
    if (!hasFailed && series.some((each) => each.isInDoubt(standard))) return false;
    return isClear(
      series.filter(({ pairs }) => pairs.count > 0),
      standard,
      hasFailed,
    );
  }

  private describe(): string {
    const harmOf = ({ pairs, worse }: Series): number => worse * pairs.estimate;
    const [worst] = this.series.filter(({ pairs }) => pairs.count > 0).sort((a, b) => harmOf(b) - harmOf(a));
    return worst
      ? `So far ${changeOf(Math.expm1(worst.pairs.estimate))} in ${worst.metric.name} of ${worst.test}`
      : '';
  }
}
