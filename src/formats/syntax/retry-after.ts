/** The seconds that a Retry-After header asks for, whether it holds seconds or a date. 0 if it asks for none. */
export function secondsToWait(retryAfter: string | undefined): number {
  if (retryAfter === undefined) return 0;
  if (/^\d+(\.\d+)?$/.test(retryAfter)) return Number(retryAfter);
  // The oldest of HTTP's three forms of date names no zone.
  const date = Date.parse(/GMT|UTC|Z$|[+-]\d\d:?\d\d$/.test(retryAfter) ? retryAfter : `${retryAfter} GMT`);
  return Math.max(0, (date - Date.now()) / 1000 || 0);
}
