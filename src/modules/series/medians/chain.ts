import type { Context } from '../../../api/context.js';
import { forEachPaced } from '../../../api/pace.js';
import { sql } from '../../../db/sql.js';
import type { Metric, Suite } from '../../suites/suite.js';
import type { Stop } from '../stops.js';
import { orderIdsOf, summariesAt } from './cache.js';
import { bytesPerTest, type Summary } from './pack.js';

/** Larger summaries are dear to read, so they are compared only where their sizes differ by this share. */
const FEW_TESTS = 500;
const NOTICEABLE = 0.005;

export interface Mean {
  stop: Stop;
  value: number;
}

/**
 * Scales geometric means, so that a change in the set of tests makes no step. Across such a change the line moves as the
 * tests that it has seen before do. The last value stays as it is.
 */
export async function chain(
  context: Context,
  suite: Suite,
  machineId: number,
  metric: Metric,
  means: readonly Mean[],
): Promise<number[]> {
  const stops = means.map(({ stop }) => stop);
  const counts = await testCountsAt(context, machineId, metric, stops);
  const isSmall = counts.every((count) => count <= FEW_TESTS);
  const all = isSmall ? await summariesAt(context, suite, machineId, metric, stops) : undefined;
  async function pairUpTo(i: number): Promise<Summary[]> {
    if (all) return all.slice(i - 1, i + 1);
    const [before = 0, after = 0] = counts.slice(i - 1, i + 1);
    const isAlike = after > FEW_TESTS && Math.abs(after - before) < NOTICEABLE * after;
    return isAlike ? [] : summariesAt(context, suite, machineId, metric, stops.slice(i - 1, i + 1));
  }

  // All in logarithms. A test keeps its distance from the line while it is away, so one that returns slower shows.
  const distances = new Map<number, number>();
  const shifts: number[] = [];
  let [level, shift] = [0, 0];
  for (const [i, { value }] of means.entries()) {
    const [before, after] = i === 0 ? [] : await pairUpTo(i);
    if (before && after && !haveSameTests(before, after)) {
      await forEachLog(before, (id, log) => distances.set(id, log - level));
      let [sum, count] = [0, 0];
      await forEachLog(after, (id, log) => {
        const distance = distances.get(id);
        if (distance !== undefined) [sum, count] = [sum + log - distance, count + 1];
      });
      shift = (count > 0 ? sum / count : level) - Math.log(value);
    }
    level = Math.log(value) + shift;
    shifts.push(shift);
  }
  return means.map(({ value }, i) => value * Math.exp((shifts[i] ?? 0) - shift));
}

const haveSameTests = (a: Summary, b: Summary): boolean =>
  a.testIds.length === b.testIds.length &&
  a.testIds.every((id, i) => id === b.testIds[i] && (a.medians[i] ?? 0) > 0 === (b.medians[i] ?? 0) > 0);

const forEachLog = (
  { testIds, medians }: Summary,
  work: (testId: number, log: number) => void,
): Promise<void> =>
  forEachPaced(medians.entries(), ([i, median]) => {
    if (median > 0) work(testIds[i] ?? 0, Math.log(median));
  });

async function testCountsAt(
  { read }: Context,
  machineId: number,
  metric: Metric,
  stops: readonly Stop[],
): Promise<number[]> {
  const rows = await read<{ orderId: number; bytes: number }>(sql`
    SELECT order_id AS "orderId", length(packed) AS bytes FROM summary
    WHERE machine_id = ${machineId} AND metric_id = ${metric.id}
      AND order_id = ANY(string_to_array(${orderIdsOf(stops)}, ',')::int[])`);
  const bytes = new Map(rows.map((row) => [row.orderId, row.bytes]));
  return stops.map((stop) => (bytes.get(stop.orderId) ?? 0) / bytesPerTest(stop));
}
