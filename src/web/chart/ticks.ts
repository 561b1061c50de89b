// Where an axis has its lines, for the scales on which uPlot's own choice reads badly.

const countUp = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** Fewer than uPlot's nine for each power of ten, whose lines would hide the data. */
export function logTicks(min: number, max: number): number[] {
  const powers = countUp(Math.floor(Math.log10(min)), Math.ceil(Math.log10(max)));
  const steps = powers.length > 5 ? [1] : powers.length > 2 ? [1, 2, 5] : [1, 2, 3, 4, 5, 6, 8];
  return powers
    .flatMap((power) => steps.map((step) => step * 10 ** power))
    .filter((tick) => tick >= min && tick <= max);
}

const MOST_TICKS = 7;

/** For an axis of a ratio's logarithm to base 2: round percentages, or doublings over a wide range. */
export function ratioTicks(min: number, max: number): number[] {
  if (max - min > 2) {
    const step = Math.ceil((max - min) / MOST_TICKS);
    return countUp(Math.ceil(min / step), Math.floor(max / step)).map((i) => i * step);
  }
  const [low, high] = [2 ** min - 1, 2 ** max - 1];
  const step =
    [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2].find((each) => (high - low) / each < MOST_TICKS) ?? 0.5;
  return countUp(Math.ceil(low / step), Math.floor(high / step)).map((i) => Math.log2(1 + i * step));
}
