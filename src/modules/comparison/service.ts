import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid } from '../../api/errors.js';
import { sql } from '../../db/sql.js';
import { type Aggregate, AGGREGATES } from '../../stats/aggregates.js';
import { geomeanOf, ratioOf, verdictOf } from '../../stats/compare/verdict.js';
import { type Evidence, evidenceOf } from '../../stats/compare/evidence.js';
import { poolOf } from '../../stats/compare/pool.js';
import { relativeChange } from '../../stats/descriptive.js';
import { getRealMetric, type Metric, type Suite } from '../suites/suite.js';
import type { Test } from '../tests/service.js';
import {
  candidateSide,
  type Place,
  placeOf,
  type Result,
  type Side,
  type SideAddress,
  storedSide,
} from './sides.js';
import { type Status, STATUS_NAMES } from './terms.js';
import { stopsOf } from '../series/stops.js';
import { forEachPaced } from '../../api/pace.js';
import { seriesOf } from '../series/medians/by-test.js';
import { summariesAt } from '../series/medians/cache.js';

/** With the baseline's own. */
const HISTORY_ORDERS = 100;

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
  pValue: number | null;
  status: Status;
  baselineFailed: boolean;
}

export interface Comparison {
  metric: Metric;
  baseline: Place;
  candidate: Place | undefined;
  geomeanRatio: number | null;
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

    const evidence = await evidenceByTest(context, suite, metric, place, baseline, candidate);
    const pool = poolOf([...evidence.values()]);
    const rules = { threshold, biggerIsBetter: metric.biggerIsBetter, metricCount: candidate.metricCount };
    const valueOf = (result: Result | undefined): number | null =>
      result?.values.length ? AGGREGATES[request.aggregate ?? 'median'](result.values) : null;

    function itemOf(name: string): ComparisonItem {
      const [before, after] = [baseline.results.get(name), candidate.results.get(name)];
      const [old, fresh, found] = [valueOf(before), valueOf(after), evidence.get(name)];
      const item = {
        name,
        test: before?.test ?? after?.test,
        baseline: old,
        candidate: fresh,
        ratio: ratioOf(old, fresh),
        pValue: null,
        baselineFailed: before?.failed ?? false,
      };
      if (after?.failed) return { ...item, status: 'failed' };
      if (fresh === null) return { ...item, status: 'removed' };
      if (old === null || !found) return { ...item, status: 'added' };
      if (metric.ignoreSameHash && after?.hash !== undefined && after.hash === before?.hash)
        return { ...item, status: 'unchanged' };
      return { ...item, ...verdictOf(old, fresh, found, pool, rules) };
    }

    const items: ComparisonItem[] = [];
    const names = new Set([...baseline.results.keys(), ...candidate.results.keys()]);
    await forEachPaced(names, (name) => items.push(itemOf(name)));
    return {
      metric,
      baseline: place,
      candidate: candidate.place,
      geomeanRatio: geomeanOf(items.map(({ ratio }) => ratio)),
      summary: summaryOf(items),
      items: worstFirst(items, metric),
    };
  },
);

async function evidenceByTest(
  context: Context,
  suite: Suite,
  metric: Metric,
  { machineId, orderKey }: Place,
  baseline: Side,
  candidate: Side,
): Promise<Map<string, Evidence>> {
  const earlier = await stopsOf(context, 'last', {
    machineId,
    metricId: metric.id,
    where: sql`order_key < ${orderKey}`,
    limit: HISTORY_ORDERS - 1,
  });
  // A candidate from before the baseline would be its own precedent.
  const stops = earlier.filter(({ runIds }) => !runIds.some((id) => candidate.place?.runIds.includes(id)));
  const histories = await seriesOf(await summariesAt(context, suite, machineId, metric, stops));

  const evidence = new Map<string, Evidence>();
  await forEachPaced(baseline.results, ([name, { test, values }]) => {
    const after = candidate.results.get(name);
    if (!after || after.failed || values.length === 0) return;
    const { values: history = [], stops: orders = [] } = (test && histories.get(test.id)) ?? {};
    evidence.set(name, evidenceOf({ baseline: values, candidate: after.values, history, orders }));
  });
  histories.release();
  return evidence;
}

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
  const harmOf = ({ baseline, candidate }: ComparisonItem): number =>
    baseline === null || candidate === null
      ? 0
      : relativeChange(baseline, candidate) * (biggerIsBetter ? -1 : 1);
  return items
    .map((item) => ({ item, rank: RANKS[item.status], harm: harmOf(item) }))
    .sort((a, b) => a.rank - b.rank || b.harm - a.harm || (a.item.name < b.item.name ? -1 : 1))
    .map(({ item }) => item);
}
