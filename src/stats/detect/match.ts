import type { Span } from './changes.js';

export interface Directed extends Span {
  oldValue: number;
  newValue: number;
}

// How far later data may move a change for it still to be the same one.
const MAX_MOVE = 10;

const rises = ({ oldValue, newValue }: Directed): boolean => newValue > oldValue;

/** Whether two changes could be one, seen at different times. */
export function areAlike(a: Directed, b: Directed): boolean {
  return rises(a) === rises(b) && a.start <= b.end + MAX_MOVE && b.start <= a.end + MAX_MOVE;
}

/** Pairs standing changes with those found now, the closest first. Of equally close ones, the first listed wins. */
export function matchChanges<Standing extends Directed, Found extends Directed>(
  standing: readonly Standing[],
  found: readonly Found[],
): Map<Standing, Found> {
  const gap = (a: Span, b: Span): number => Math.max(0, a.start - b.end + 1, b.start - a.end + 1);
  const pairs = standing.flatMap((old) =>
    found.filter((now) => areAlike(old, now)).map((now) => [old, now] as const),
  );
  const matches = new Map<Standing, Found>();
  for (const [old, now] of pairs.sort((a, b) => gap(...a) - gap(...b))) {
    if (!matches.has(old) && ![...matches.values()].includes(now)) matches.set(old, now);
  }
  return matches;
}
