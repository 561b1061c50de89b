/** Whether a series that went from `oldValue` to `newValue` is, at `level`, as good as it was. */
export function hasRecovered(
  { oldValue, newValue }: { oldValue: number; newValue: number },
  level: number,
  { minChange, noise }: { minChange: number; noise: number },
): boolean {
  const remaining = Math.sign(newValue - oldValue) * (level - oldValue);
  // A level that has just been reached is known only to about one deviation, so two allow for that.
  const tolerance = Math.max(minChange * Math.abs(oldValue), 2 * noise);
  return remaining < Math.min(tolerance, Math.abs(newValue - oldValue) / 2) || remaining === 0;
}
