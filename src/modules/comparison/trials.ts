import type { Context } from '../../api/context.js';
import { forEachPaced } from '../../api/pace.js';
import { sql } from '../../db/sql.js';
import type { Trial } from '../../stats/compare/evidence.js';
import type { Trials } from '../../stats/compare/gate.js';
import { median } from '../../stats/descriptive.js';
import type { View } from '../orders/view.js';
import { seriesOf } from '../series/medians/by-test.js';
import { summariesAt } from '../series/medians/cache.js';
import { stopsOf } from '../series/stops.js';
import type { Metric, Suite } from '../suites/suite.js';
import type { Place } from './place.js';
import type { Result, Side } from './sides.js';

/** With the baseline's own. */
const HISTORY_ORDERS = 100;

/** The tests that passed on both sides, by id, with the history that leads to the baseline. Call `release` when done. */
export async function trialsOf(
  context: Context,
  suite: Suite,
  metric: Metric,
  { machineId, orderId, orderKey, view }: Place & { view: View },
  baseline: Side,
  candidate: Side,
): Promise<Trials & { release: () => void }> {
  const earlier = await stopsOf(context, 'last', {
    machineId,
    metricId: metric.id,
    view,
    where: sql`order_key < ${orderKey}`,
    limit: HISTORY_ORDERS - 1,
  });
  // A candidate from before the baseline would be its own precedent.
  const stops = earlier.filter(({ runIds }) => !runIds.some((id) => candidate.place?.runIds.includes(id)));
  const histories = await seriesOf(await summariesAt(context, suite, machineId, metric, stops));

  const numbers = new Map<string, number>();
  function numberOf(run: string): number {
    if (!numbers.has(run)) numbers.set(run, histories.runCount + numbers.size);
    return numbers.get(run) ?? 0;
  }
  const pairs = new Map<number, { before: Result; after: Result; runs: number[] }>();
  await forEachPaced(baseline.results, ([name, before]) => {
    const after = candidate.results.get(name);
    if (!before.test || !after || after.failed || before.values.length === 0) return;
    // A report may have been put together from several runners' results, most likely sharded as the baseline was.
    const runs = [`baseline ${String(before.runId)}`, `candidate ${String(after.runId ?? before.runId)}`];
    pairs.set(before.test.id, { before, after, runs: runs.map(numberOf) });
  });

  function trialOf(testId: number): Trial {
    const pair = pairs.get(testId);
    if (!pair) throw new Error('A test that is not on both sides has no trial');
    const { values = [], runs = [], stops: orders = [] } = histories.get(testId) ?? {};
    const { before, after } = pair;
    // A result that fills a gap is the last of its history already.
    const past = before.orderId === orderId || values.length === 0 ? values.length + 1 : values.length;
    return {
      values: extended(new Float64Array(past + 1), values, [median(before.values), median(after.values)]),
      runs: extended(new Uint32Array(past + 1), runs, pair.runs),
      orders: extended(new Uint16Array(past + 1), orders, [stops.length, stops.length + 1]),
      past,
      baseline: before.byRun.at(-1) ?? [],
      candidate: after.byRun.at(-1) ?? [],
      runRatio: before.byRun.length / after.byRun.length,
    };
  }
  return {
    tests: [...pairs.keys()].sort((a, b) => a - b),
    trialOf,
    runCount: histories.runCount + numbers.size,
    orderCount: stops.length + 1,
    release: histories.release,
  };
}

function extended<List extends Float64Array | Uint32Array | Uint16Array>(
  list: List,
  history: ArrayLike<number>,
  sides: number[],
): List {
  list.set(sides, list.length - sides.length);
  list.set(history);
  return list;
}
