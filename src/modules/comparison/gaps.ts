// A test that the baseline's order skipped would be `added`, and so pass at any speed.
import type { Context } from '../../api/context.js';
import { forEachPaced } from '../../api/pace.js';
import { jsonText, sql } from '../../db/sql.js';
import type { View } from '../orders/view.js';
import { stopsOf } from '../series/stops.js';
import type { Metric, Suite } from '../suites/suite.js';
import type { Place } from './place.js';
import { type Result, type Side, storedSide } from './sides.js';

const EARLIER_ORDERS = 10;

/** Gives the baseline, for each of the candidate's tests that it lacks, the latest result in the orders before it. */
export async function fillGaps(
  context: Context,
  suite: Suite,
  metric: Metric,
  { machineId, orderKey, view }: Place & { view: View },
  { baseline, candidate }: Record<'baseline' | 'candidate', Side>,
): Promise<void> {
  // One that fails now needs only to know whether it failed before.
  const isSettled = (name: string, before: Result | undefined): boolean =>
    before !== undefined && (before.values.length > 0 || candidate.results.get(name)?.failed === true);
  const names: string[] = [];
  await forEachPaced(candidate.results.keys(), (name) => {
    if (!isSettled(name, baseline.results.get(name))) names.push(name);
  });
  if (names.length === 0) return;

  const known = await context.db.query<{ id: number }>(sql`
    SELECT id FROM test WHERE suite_id = ${suite.id} AND name IN (SELECT json_array_elements_text(${jsonText(names)}))`);
  const wanted = new Set(known.map(({ id }) => id));
  const where = sql`order_key < ${orderKey}`;
  const stops = await stopsOf(context, 'last', { machineId, view, where, limit: EARLIER_ORDERS });
  for (const stop of stops.toReversed()) {
    if (wanted.size === 0) break;
    // A candidate from before the baseline would be held against itself.
    if (stop.runIds.some((id) => candidate.place?.runIds.includes(id))) continue;
    const { results } = await storedSide(context, suite, metric, { ...stop, machineId }, [...wanted]);
    await forEachPaced(results, ([name, earlier]) => {
      const later = baseline.results.get(name);
      if (!later || earlier.values.length > 0)
        baseline.results.set(name, { ...earlier, failed: (later ?? earlier).failed });
      if (earlier.test && isSettled(name, earlier)) wanted.delete(earlier.test.id);
    });
  }
}
