type Counters = Record<string, number>;

/** 0 for a counter that is not there, even one with a name such as `constructor`. */
export const countOf = (counters: Counters, name: string): number =>
  Object.hasOwn(counters, name) ? (counters[name] ?? 0) : 0;

/** Without cycles, the largest total leads: unlike the first, it is the same in every format. */
export function leadingCounter(totals: Counters): string {
  if (Object.hasOwn(totals, 'cycles')) return 'cycles';
  const [largest] = Object.entries(totals).sort(([a, x], [b, y]) => y - x || compareNames(a, b));
  return largest?.[0] ?? 'cycles';
}

export function compareNames(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}
