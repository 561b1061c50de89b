import { median, relativeChange } from '../descriptive.js';
import { MAX_EXCURSION, MIN_STRETCH } from '../noise.js';
import { type Change, LEVEL_LENGTH } from './changes.js';
import { areAlike, type Directed } from './match.js';

/** What the data now says of a change that a person has acted on. */
export interface Review {
  /** The same change, if it is found within its own range. */
  inRange?: Change;
  /** It is not found, and the series went back to its old level as an excursion does. */
  isOver: boolean;
}

/**
 * Tells the changes that people have acted on from the others that were found. The first kind stay where they are, so
 * each must stand for its own step and for no other.
 */
export function reviewTriaged<Triaged extends Directed>(
  series: Float64Array,
  triaged: readonly Triaged[],
  found: readonly Change[],
): { reviews: Map<Triaged, Review>; others: Change[] } {
  const reviews = new Map<Triaged, Review>();
  let others = [...found];
  for (const old of triaged) {
    const [inRange] = others
      .filter((now) => liesWithin(old, now))
      .sort((a, b) => Math.abs(a.newValue - old.newValue) - Math.abs(b.newValue - old.newValue));
    reviews.set(old, inRange ? { inRange, isOver: false } : { isOver: isOver(series, old) });
    others = others.filter((now) => now !== inRange);
  }
  for (const old of triaged.toSorted((a, b) => a.end - b.end)) {
    const review = reviews.get(old);
    if (review?.inRange || review?.isOver) continue;
    others = others.flatMap((now) => (hasShifted(old, now) ? [] : [partAfter(old, now)]));
  }
  return { reviews, others };
}

const sizeOf = ({ oldValue, newValue }: Directed): number => Math.abs(relativeChange(oldValue, newValue));

/** A small change does not stand for a large step, even at its own orders. */
function liesWithin(old: Directed, now: Directed): boolean {
  return areAlike(old, now) && now.start >= old.start && now.end <= old.end && sizeOf(now) <= 2 * sizeOf(old);
}

/** Whether it is the same change, between the same levels, that later data puts a little elsewhere. */
function hasShifted(old: Directed, now: Change): boolean {
  const isNear = (a: number, b: number): boolean =>
    Math.abs(a - b) < Math.abs(old.newValue - old.oldValue) / 2;
  // A long drift began before the values at hand.
  const startsAlike = isNear(old.oldValue, now.oldValue) || (now.method === 'drift' && now.start < old.end);
  return areAlike(old, now) && startsAlike && isNear(old.newValue, now.newValue);
}

/** A change that has grown well past the one that was triaged is new from there on. */
function partAfter(old: Directed, now: Change): Change {
  const rest = { ...now, start: old.end, oldValue: old.newValue };
  const began = Math.abs(now.oldValue - old.oldValue) < Math.abs(old.newValue - old.oldValue);
  return began && areAlike(old, now) && areAlike(old, rest) && now.start < old.end && old.end < now.end
    ? rest
    : now;
}

function isOver(series: Float64Array, { start, end, oldValue, newValue }: Directed): boolean {
  // Not the old value, which may have been measured on other runners than the series has been adjusted to.
  const before = median(series.subarray(Math.max(0, start + 1 - LEVEL_LENGTH), start + 1));
  const isBack = (value: number): boolean => (value - before) / (newValue - oldValue) < 1 / 2;
  const last = Math.min(end + MAX_EXCURSION, series.length - MIN_STRETCH);
  for (let from = end + 1; from <= last; from++) {
    if (series.subarray(from, from + MIN_STRETCH).every(isBack)) return true;
  }
  return false;
}
