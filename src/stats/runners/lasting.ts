// What lasts in the common factor is the code's doing, not the runners': a change that slowed most tests at once.
import { mean } from '../descriptive.js';
import { type Change, detectChanges, type Span, type Standing } from '../detect/changes.js';
import { roughnessOf } from './levels.js';

export interface Shift {
  size: number;
  /** The standard error of that. */
  error: number;
}

/** Its size is a logarithm. */
export type LastingChange = Standing & Shift;

/** The factor is one series and not thousands, so it takes less evidence than a test does. */
const SCORE_TO_RAISE = 4;
/** In standard errors. */
export const CLEAR = 3;
/** Runners come in streaks, so a short stretch needs this many more, divided by its length. */
const STREAK = 6;

/** `factors` are those of some runs, and `steadied` the same without the effects of their kinds. */
export function lastingChangesIn(
  factors: Float64Array,
  steadied: Float64Array,
  standing: readonly Standing[],
): LastingChange[] {
  const found = detectChanges(steadied.map(Math.exp), { minChange: 0, standing, score: SCORE_TO_RAISE });
  let spans = found.map(({ start, end, method }) => ({ start, end, isDrift: method === 'drift' }));
  // Taking out the kinds may have gone wrong, so each must also show in the factor as it was measured.
  for (;;) {
    const changes = spans.map((span, i) => {
      const [from, to] = [spans[i - 1]?.end ?? 0, (spans[i + 1]?.start ?? factors.length - 1) + 1];
      const shift = plainShiftOf(factors, {
        ...span,
        pointsBefore: span.start + 1 - from,
        pointsAfter: to - span.end,
      });
      const needed = CLEAR + STREAK / Math.min(span.start + 1 - from, to - span.end);
      return { ...span, ...shift, strength: Math.abs(shift.size) / shift.error / needed || 0 };
    });
    const weakest = Math.min(...changes.map(({ strength }) => strength));
    if (weakest >= 1) return changes;
    spans = spans.toSpliced(
      changes.findIndex(({ strength }) => strength === weakest),
      1,
    );
  }
}

/** What values with all their noise say of a change. By means, as a median would jump between two kinds of runner. */
export function plainShiftOf(
  values: Float64Array,
  { start, end, pointsBefore, pointsAfter }: Span & Pick<Change, 'pointsBefore' | 'pointsAfter'>,
): Shift {
  const before = values.subarray(Math.max(0, start + 1 - pointsBefore), start + 1);
  const after = values.subarray(end, end + pointsAfter);
  return {
    size: mean(after) - mean(before),
    error: roughnessOf(values, values.length) * Math.sqrt(1 / before.length + 1 / after.length),
  };
}

/** How much of a change has happened by an index. */
export const progressOf = ({ start, end }: Standing, index: number): number =>
  Math.max(0, Math.min(1, (index - start) / (end - start)));
