/** The keys that come with more than one value. */
export function varyingKeys(pairs: [key: string, value: unknown][]): Set<string> {
  const last = new Map(pairs);
  return new Set(pairs.filter(([key, value]) => last.get(key) !== value).map(([key]) => key));
}
