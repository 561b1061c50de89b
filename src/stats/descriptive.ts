export function sorted(values: ArrayLike<number>): Float64Array {
  return new Float64Array(values).sort();
}

/** NaN for no values. */
export function median(values: ArrayLike<number>): number {
  const ordered = sorted(values);
  const [low, high] = [at(ordered, (ordered.length - 1) >> 1), at(ordered, ordered.length >> 1)];
  return low === high ? low : low / 2 + high / 2;
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += at(values, i) / values.length;
  return sum;
}

/** NaN out of range. */
export function at(values: ArrayLike<number>, index: number): number {
  return values[index] ?? NaN;
}

/** The size of a change, as a fraction of the old value. Any change from zero is infinite. */
export function relativeChange(oldValue: number, newValue: number): number {
  return oldValue === newValue ? 0 : (newValue - oldValue) / Math.abs(oldValue);
}

/** Whether a change is as large as `threshold`, allowing for rounding: 100 to 101 is 1%. */
export function reaches(oldValue: number, newValue: number, threshold: number): boolean {
  return oldValue !== newValue && Math.abs(relativeChange(oldValue, newValue)) >= threshold * (1 - 1e-9);
}
