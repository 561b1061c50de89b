import { at } from '../descriptive.js';

/** Level up to `start`, straight from there to `end`, and level again. */
export interface Ramp {
  start: number;
  end: number;
  before: number;
  after: number;
}

export function rampAt({ start, end, before, after }: Ramp, index: number): number {
  return before + (after - before) * Math.max(0, Math.min(1, (index - start) / (end - start)));
}

/** The ramp that fits best by least squares, of all that are at least `minLength` long. */
export function fitRamp(values: Float64Array, minLength: number): Ramp | undefined {
  const count = values.length;
  // Running sums of y and of i * y make each fit a few operations.
  const [sums, moments] = [new Float64Array(count + 1), new Float64Array(count + 1)];
  values.forEach((value, i) => {
    sums[i + 1] = at(sums, i) + value;
    moments[i + 1] = at(moments, i) + i * value;
  });
  const total = at(sums, count);

  let best: Ramp | undefined;
  let bestGain = 0;
  for (let start = 0; start + minLength < count; start++) {
    for (let end = start + minLength; end < count; end++) {
      // Regresses the values on x, which rises from 0 to 1.
      const length = end - start;
      const sumX = (length - 1) / 2 + count - end;
      const sumXX = ((length - 1) * (2 * length - 1)) / (6 * length) + count - end;
      const onRamp = at(moments, end) - at(moments, start) - start * (at(sums, end) - at(sums, start));
      const covariance = onRamp / length + total - at(sums, end) - (sumX * total) / count;
      const slope = covariance / (sumXX - sumX ** 2 / count);
      if (slope * covariance <= bestGain) continue;
      bestGain = slope * covariance;
      const before = (total - slope * sumX) / count;
      best = { start, end, before, after: before + slope };
    }
  }
  return best;
}
