import { MAX_EXCURSION } from '../noise.js';
import type { Change } from './changes.js';

type Levels = Pick<Change, 'oldValue' | 'newValue' | 'isAdjusted'>;

/** A later change in the same series. */
export type Sequel = Levels & Pick<Change, 'noise' | 'pointsBefore'>;

/** Whether the changes that followed one, first to last, have made its series as good as it was. */
export function hasRecovered(change: Levels, sequels: readonly Sequel[], minChange: number): boolean {
  const { oldValue, newValue } = change;
  const sign = Math.sign(newValue - oldValue);
  const goesBack = (sequel: Levels): boolean => sign * (sequel.newValue - sequel.oldValue) < 0;
  let level = newValue;
  return sequels.some((sequel, i) => {
    // Levels that were measured on different runners cannot be compared, but the sizes of changes can.
    const isChained = (change.isAdjusted ?? sequel.isAdjusted) && sequel.oldValue > 0;
    level = isChained ? (level * sequel.newValue) / sequel.oldValue : sequel.newValue;
    const next = sequels[i + 1];
    const wasBrief = next && !goesBack(next) && next.pointsBefore <= MAX_EXCURSION;
    if (!goesBack(sequel) || wasBrief) return false;

    const remaining = sign * (level - oldValue);
    // A level that has just been reached is known only to about one deviation, so two allow for that.
    const tolerance = Math.max(minChange * Math.abs(oldValue), 2 * sequel.noise);
    return remaining < Math.min(tolerance, Math.abs(newValue - oldValue) / 2) || remaining === 0;
  });
}
