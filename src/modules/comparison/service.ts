import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid } from '../../api/errors.js';
import { forEachPaced, runPaced } from '../../api/pace.js';
import { type Aggregate, AGGREGATES } from '../../stats/aggregates.js';
import { judge } from '../../stats/compare/gate.js';
import { type Status, summaryOf, worstFirst } from '../../stats/compare/ranking.js';
import { type Aggregated, verdictOf } from '../../stats/compare/verdict.js';
import { geomeanOf, median, ratioOf } from '../../stats/descriptive.js';
import type { Order } from '../orders/order.js';
import { loadOrder } from '../orders/service.js';
import { viewAt } from '../orders/view.js';
import { getRealMetric, type Metric, type Suite } from '../suites/suite.js';
import type { Test } from '../tests/service.js';
import { fillGaps } from './gaps.js';
import { type Place, placeOf, type SideAddress } from './place.js';
import { candidateSide, type Result, type Side, storedSide } from './sides.js';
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
  isSameHash?: boolean;
  /** Where the baseline's result is from; absent if it has none. */
  baselineOrder: Order | undefined;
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
    const view = await viewAt(context, { id: place.orderId, sortKey: place.orderKey });
    if (request.baseline.machine != null)
      await fillGaps(context, suite, metric, { ...place, view }, { baseline, candidate });
    const orders = await ordersOf(context, baseline);

    const rules = { threshold, biggerIsBetter: metric.biggerIsBetter, metricCount: candidate.metricCount };
    const trials = await trialsOf(context, suite, metric, { ...place, view }, baseline, candidate);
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
        baselineOrder: orders.get(before?.orderId),
      };
      if (after?.failed) return { ...item, status: 'failed' };
      if (!fresh) return { ...item, status: 'removed' };
      if (!old || !before?.test) return { ...item, status: 'added' };
      const verdict = verdictOf(old, fresh, boundsOf(before.test.id), rules);
      const isSame = metric.ignoreSameHash && after?.hash !== undefined && after.hash === before.hash;
      return { ...item, ...verdict, ...(isSame && { status: 'unchanged', pValue: null, isSameHash: true }) };
    }

    const items: ComparisonItem[] = [];
    function add(name: string): void {
      const item = itemOf(name);
      if (item.status !== 'removed' || !item.test?.isArchived) items.push(item);
    }
    await forEachPaced(baseline.results.keys(), add);
    await forEachPaced(candidate.results.keys(), (name) => {
      if (!baseline.results.has(name)) add(name);
    });
    trials.release();
    return {
      metric,
      baseline: place,
      candidate: candidate.place,
      geomeanRatio: geomeanOf(items.map(({ ratio }) => ratio)),
      ...common,
      summary: summaryOf(items),
      items: worstFirst(items, metric.biggerIsBetter, ({ name }) => name),
    };
  },
);

async function ordersOf(context: Context, { results }: Side): Promise<Map<number | undefined, Order>> {
  const ids = new Set<number>();
  await forEachPaced(results.values(), ({ orderId }) => orderId && ids.add(orderId));
  const orders = await Promise.all([...ids].map((id) => loadOrder(context, id)));
  return new Map(orders.map((order) => [order.id, order]));
}
