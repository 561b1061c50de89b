import { at, median } from '../descriptive.js';

/** Loadings are taken to lie about this far from 1, until the data says otherwise. */
const PRIOR_DEVIATION = 0.5;
// Neighbouring differences share a value, so each tells less than an independent one.
const DIFFERENCES_PER_VALUE = 1.5;
const MEDIAN_DEVIATION = 0.6745;

/**
 * How strongly a test follows the common factor: 1 as the others do, and 0 not at all. It is a regression on
 * neighbours' differences, in which a step is just one outlier, and outliers weigh little.
 */
export function loadingOf(logs: Float64Array, factors: Float64Array, count: number): number {
  const misses = new Float64Array(count - 1);
  let loading = 1;
  for (let round = 0; round < 2; round++) {
    for (let i = 1; i < count; i++)
      misses[i - 1] = Math.abs(
        at(logs, i) - at(logs, i - 1) - loading * (at(factors, i) - at(factors, i - 1)),
      );
    const variance = (median(misses) / MEDIAN_DEVIATION) ** 2 + Number.EPSILON;
    let products = 1 / PRIOR_DEVIATION ** 2;
    let squares = products;
    for (let i = 1; i < count; i++) {
      const swing = at(factors, i) - at(factors, i - 1);
      const weight = 1 / (variance + at(misses, i - 1) ** 2 / 4) / DIFFERENCES_PER_VALUE;
      products += weight * swing * (at(logs, i) - at(logs, i - 1));
      squares += weight * swing * swing;
    }
    loading = Math.max(0, products / squares);
  }
  return loading;
}
