import { median } from '../descriptive.js';
import { MAX_EXCURSION } from '../noise.js';
import { CLEAR, type LastingChange, plainShiftOf } from '../runners/lasting.js';
import type { Runners } from '../runners/model.js';
import type { Measured } from '../runners/panel.js';
import { areNear, type Change, detectChanges, type DetectOptions, LEVEL_LENGTH } from './changes.js';

/** How much better "no change" may fit the measured values, as a log likelihood ratio. */
const MOST_DISSENT = { toRaise: 2.5, toKeep: 4.5 };

/** The changes in one of a machine's tests, allowing for what its runners did to all of them. */
export function detectOnRunners(
  runners: Runners,
  test: number,
  series: Measured,
  options: DetectOptions,
): { changes: Change[]; judged: Float64Array } {
  const { standing = [] } = options;
  const adjusted = runners.adjust(test, series, standing);
  if (!adjusted) return { changes: detectChanges(series.values, options), judged: series.values };

  const judged = adjusted.logs.map(Math.exp);
  // Where all tests have changed together, each needs no more evidence than a change that already stands.
  const expected = [...standing, ...adjusted.speeds.changes];
  const changes = detectChanges(judged, { ...options, standing: expected, leastNoise: adjusted.noise })
    .filter((change) => {
      const stands = standing.some((old) => areNear(old, change));
      // The first few runs may be the end of an excursion, or all on one kind of runner.
      if (!stands && change.end <= MAX_EXCURSION) return false;
      const most = stands ? MOST_DISSENT.toKeep : MOST_DISSENT.toRaise;
      return dissentOf(change, series.values) < most && !isLeftOver(change, adjusted.speeds.changes);
    })
    .map((change) => {
      const from = Math.max(0, change.start + 1 - Math.min(change.pointsBefore, LEVEL_LENGTH));
      const oldValue = median(series.values.subarray(from, change.start + 1));
      const scale = oldValue / change.oldValue;
      return {
        ...change,
        oldValue,
        newValue: scale * change.newValue,
        noise: scale * change.noise,
        isAdjusted: true,
      };
    });
  return { changes, judged };
}

const sizeOf = ({ oldValue, newValue }: Change): number => Math.log(newValue / oldValue);

/** When most tests change, the rest seem to do the opposite. Only their own measured values can say that they did not. */
function dissentOf(change: Change, values: Float64Array): number {
  const plain = plainShiftOf(values.map(Math.log), change);
  return ((plain.size - sizeOf(change)) ** 2 - plain.size ** 2) / (2 * plain.error ** 2);
}

/** A common change's size is known only roughly, and that error is all there is of it in a test that it spared. */
function isLeftOver(change: Change, common: readonly LastingChange[]): boolean {
  return common.some((each) => areNear(each, change) && Math.abs(sizeOf(change)) < CLEAR * each.error);
}
