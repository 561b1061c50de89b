export function sorted(values: ArrayLike<number>): Float64Array {
  return new Float64Array(values).sort();
}

// Detection takes many medians of few values, where making an array for each would cost more than the work.
const SCRATCH = new Float64Array(256);

/** NaN for no values. */
export function median(values: ArrayLike<number>): number {
  const { length } = values;
  if (length === 0) return NaN;
  const items = length <= SCRATCH.length ? SCRATCH : new Float64Array(length);
  items.set(values);
  const middle = length >> 1;
  const high = select(items, length, middle);
  if (length % 2 === 1) return high;
  let low = at(items, 0);
  for (let i = 1; i < middle; i++) low = Math.max(low, at(items, i));
  return low === high ? low : low / 2 + high / 2;
}

/** Hoare's selection: puts the value of this rank in its place, with none greater before it. */
function select(items: Float64Array, length: number, rank: number): number {
  // A long list is sorted, as some sequences would make selection quadratic.
  if (length > SCRATCH.length) return at(items.sort(), rank);
  for (let [low, high] = [0, length - 1]; low < high;) {
    const pivot = items[rank] ?? NaN;
    let i = low;
    let j = high;
    while (i <= j) {
      while ((items[i] ?? NaN) < pivot) i++;
      while ((items[j] ?? NaN) > pivot) j--;
      if (i > j) break;
      const item = items[i] ?? NaN;
      items[i++] = items[j] ?? NaN;
      items[j--] = item;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
  return at(items, rank);
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += nth(values, i) / values.length;
  return sum;
}

/** NaN out of range. It takes one kind of array, since the engine makes the hot loops several times faster for that. */
export function at(values: Float64Array, index: number): number {
  return values[index] ?? NaN;
}

/** As `at`, for any other list. */
export function nth(list: ArrayLike<number>, index: number): number {
  return list[index] ?? NaN;
}

/** The size of a change, as a fraction of the old value. Any change from zero is infinite. */
export function relativeChange(oldValue: number, newValue: number): number {
  return oldValue === newValue ? 0 : (newValue - oldValue) / Math.abs(oldValue);
}

/** Whether a change is as large as `threshold`, allowing for rounding: 100 to 101 is 1%. */
export function reaches(oldValue: number, newValue: number, threshold: number): boolean {
  return oldValue !== newValue && Math.abs(relativeChange(oldValue, newValue)) >= threshold * (1 - 1e-9);
}

/** Null where there is no such number, as over a zero baseline. */
export function ratioOf(baseline: number | null, candidate: number | null): number | null {
  if (baseline === null || candidate === null) return null;
  return Number.isFinite(candidate / baseline) ? candidate / baseline : null;
}

/** Of the positive ratios; null if there are none. */
export function geomeanOf(ratios: readonly (number | null)[]): number | null {
  const logs = ratios.flatMap((ratio) => (ratio !== null && ratio > 0 ? [Math.log(ratio)] : []));
  return logs.length > 0 ? Math.min(Math.exp(mean(logs)), Number.MAX_VALUE) : null;
}
