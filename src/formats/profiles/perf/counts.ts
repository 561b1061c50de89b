/** Absolute counts by event name. */
export type Counts = Map<string, number>;

export function addCount(counts: Counts, event: string, count: number): void {
  counts.set(event, (counts.get(event) ?? 0) + count);
}

export function sumOf(parts: Iterable<Counts>): Counts {
  const sum: Counts = new Map();
  for (const part of parts) for (const [event, count] of part) addCount(sum, event, count);
  return sum;
}

/** Has each event of the whole, none of whose counts may be 0. */
export function percentages(part: Counts, whole: Counts): Record<string, number> {
  return Object.fromEntries(
    [...whole].map(([event, total]) => [event, (100 * (part.get(event) ?? 0)) / total]),
  );
}
