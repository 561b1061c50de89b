import { requires } from '../../api/authorize.js';
import { invalid } from '../../api/errors.js';
import { forEachPaced, runPaced } from '../../api/pace.js';
import { type Aggregate, AGGREGATES } from '../../stats/aggregates.js';
import { judge } from '../../stats/compare/gate.js';
import { type Aggregated, geomeanOf, ratioOf, verdictOf } from '../../stats/compare/verdict.js';
import { median, relativeChange } from '../../stats/descriptive.js';
import { getRealMetric, type Metric, type Suite } from '../suites/suite.js';
import type { Test } from '../tests/service.js';
import { candidateSide, type Place, placeOf, type Result, type SideAddress, storedSide } from './sides.js';
import { type Status, STATUS_NAMES } from './terms.js';
import { trialsOf } from './trials.js';

export interface ComparisonRequest {
  metric: string;
  baseline: SideAddress;
  candidate: SideAddress;
  aggregate?: Aggregate | null | undefined;
  threshold?: number | null | undefined;
}

export interface ComparisonItem {
  name: string;
  /** Absent if only a report has it. */
  test: Test | undefined;
  baseline: number | null;
  candidate: number | null;
  ratio: number | null;
  expected: number | null;
  detectable: number | null;
  pValue: number | null;
  status: Status;
  baselineFailed: boolean;
}

export interface Comparison {
  metric: Metric;
  baseline: Place;
  candidate: Place | undefined;
  geomeanRatio: number | null;
  commonFactor: number | null;
  commonDetectable: number | null;
  summary: Record<Status, number>;
  /** Worst first. */
  items: ComparisonItem[];
}

export const compare = requires(
  'read',
  async (context, suite: Suite, request: ComparisonRequest): Promise<Comparison> => {
    const metric = getRealMetric(suite, request.metric);
    const threshold = request.threshold ?? metric.minChange;
    if (threshold < 0) throw invalid(`'threshold' is ${threshold}, and must be a fraction of 0 or more`);
    const candidate = await candidateSide(context, suite, metric, request.candidate);
    const place = await placeOf(context, suite, 'baseline', request.baseline);
    const baseline = await storedSide(context, suite, metric, place);

    const rules = { threshold, biggerIsBetter: metric.biggerIsBetter, metricCount: candidate.metricCount };
    const trials = await trialsOf(context, suite, metric, place, baseline, candidate);
    const { boundsOf, ...common } = await runPaced(judge(trials, rules));
    const aggregated = (result: Result | undefined): Aggregated | undefined =>
      result?.values.length
        ? { value: AGGREGATES[request.aggregate ?? 'median'](result.values), median: median(result.values) }
        : undefined;

    function itemOf(name: string): ComparisonItem {
      const [before, after] = [baseline.results.get(name), candidate.results.get(name)];
      const [old, fresh] = [aggregated(before), aggregated(after)];
      const item = {
        name,
        test: before?.test ?? after?.test,
        baseline: old?.value ?? null,
        candidate: fresh?.value ?? null,
        ratio: ratioOf(old?.value ?? null, fresh?.value ?? null),
        expected: null,
        detectable: null,
        pValue: null,
        baselineFailed: before?.failed ?? false,
      };
      if (after?.failed) return { ...item, status: 'failed' };
      if (!fresh) return { ...item, status: 'removed' };
      if (!old || !before?.test) return { ...item, status: 'added' };
      const verdict = verdictOf(old, fresh, boundsOf(before.test.id), rules);
      const isSame = metric.ignoreSameHash && after?.hash !== undefined && after.hash === before.hash;
      return { ...item, ...verdict, ...(isSame && { status: 'unchanged', pValue: null }) };
    }

    const items: ComparisonItem[] = [];
    const names = new Set([...baseline.results.keys(), ...candidate.results.keys()]);
    await forEachPaced(names, (name) => items.push(itemOf(name)));
    trials.release();
    return {
      metric,
      baseline: place,
      candidate: candidate.place,
      geomeanRatio: geomeanOf(items.map(({ ratio }) => ratio)),
      ...common,
      summary: summaryOf(items),
      items: worstFirst(items, metric),
    };
  },
);

function summaryOf(items: readonly ComparisonItem[]): Record<Status, number> {
  const summary = Object.fromEntries(STATUS_NAMES.map((status) => [status, 0])) as Record<Status, number>;
  for (const { status } of items) summary[status]++;
  return summary;
}

const RANKS: Record<Status, number> = {
  regressed: 0,
  failed: 1,
  inconclusive: 2,
  unchanged: 2,
  improved: 3,
  added: 4,
  removed: 5,
};

function worstFirst(items: readonly ComparisonItem[], { biggerIsBetter }: Metric): ComparisonItem[] {
  function harmOf({ baseline, expected, candidate }: ComparisonItem): number {
    const from = expected ?? baseline;
    return from === null || candidate === null
      ? 0
      : relativeChange(from, candidate) * (biggerIsBetter ? -1 : 1);
  }
  return items
    .map((item) => ({ item, rank: RANKS[item.status], harm: harmOf(item) }))
    .sort((a, b) => a.rank - b.rank || b.harm - a.harm || (a.item.name < b.item.name ? -1 : 1))
    .map(({ item }) => item);
}
