// The statuses of a comparison's items, and the sequence in which people want to see them.
import { relativeChange } from '../descriptive.js';

export const STATUS_NAMES = [
  'regressed',
  'improved',
  'unchanged',
  'inconclusive',
  'added',
  'removed',
  'failed',
] as const;

export type Status = (typeof STATUS_NAMES)[number];

interface Ranked {
  status: Status;
  baseline: number | null;
  expected?: number | null;
  candidate: number | null;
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

export function summaryOf(items: readonly Ranked[]): Record<Status, number> {
  const summary = Object.fromEntries(STATUS_NAMES.map((status) => [status, 0])) as Record<Status, number>;
  for (const { status } of items) summary[status]++;
  return summary;
}

export function worstFirst<Item extends Ranked>(
  items: readonly Item[],
  biggerIsBetter: boolean,
  nameOf: (item: Item) => string,
): Item[] {
  function harmOf({ baseline, expected, candidate }: Item): number {
    const from = expected ?? baseline;
    return from === null || candidate === null
      ? 0
      : relativeChange(from, candidate) * (biggerIsBetter ? -1 : 1);
  }
  return items
    .map((item) => ({ item, rank: RANKS[item.status], harm: harmOf(item) }))
    .sort((a, b) => a.rank - b.rank || b.harm - a.harm || (nameOf(a.item) < nameOf(b.item) ? -1 : 1))
    .map(({ item }) => item);
}
