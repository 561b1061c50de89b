import { at, sorted } from '../descriptive.js';

/** Each value's rank less the mean rank. Equal values share the mean of their ranks. */
function centredRanks(values: Float64Array): Float64Array {
  const ordered = sorted(values);
  const ranks = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = at(values, i);
    let below = 0;
    for (let high = ordered.length; below < high;) {
      const middle = (below + high) >> 1;
      if (at(ordered, middle) < value) below = middle + 1;
      else high = middle;
    }
    const upTo = ordered[below + 1] === value ? ordered.lastIndexOf(value) + 1 : below + 1;
    ranks[i] = (below + upTo - values.length) / 2;
  }
  return ranks;
}

/**
 * The Mann-Whitney z score of every way to cut the values in two. Item i compares the values from i on with those
 * before, and is positive if they are higher. The usual correction for ties is left out: it makes a few odd values
 * among many equal ones look certain, and a coarse timer gives just that.
 */
export function rankScores(values: Float64Array): Float64Array {
  const { length } = values;
  const ranks = centredRanks(values);
  const scores = new Float64Array(length);
  for (let i = 1, sum = 0; i < length; i++) {
    sum += at(ranks, i - 1);
    const pairs = i * (length - i);
    const z = -sum / Math.sqrt((pairs * (length + 1)) / 12);
    // Ranks have shorter tails than the normal distribution; this is the Cornish-Fisher term for their kurtosis.
    const kurtosis = (-1.2 * (length * (length + 1) - pairs)) / (pairs * (length + 1));
    scores[i] = z - (kurtosis / 24) * (z * z * z - 3 * z);
  }
  return scores;
}

/** The correlation of each value's rank with the next one's. */
export function serialCorrelation(values: Float64Array): number {
  const ranks = centredRanks(values);
  const products = ranks.reduce((sum, rank, i) => sum + rank * (ranks[i + 1] ?? 0), 0);
  return products && products / ranks.reduce((sum, rank) => sum + rank * rank, 0);
}
