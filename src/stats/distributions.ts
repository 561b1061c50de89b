// The chance of passing a score. Each tail is worked out directly, as 1 minus the rest would round a small one to 0.

const MAX_TERMS = 10_000;

/** 1 / (1 + term(1) / (1 + term(2) / …)), by Lentz's method. */
function continuedFraction(term: (index: number) => number): number {
  let [value, above, below] = [1, Infinity, 1];
  for (let index = 1; index < MAX_TERMS; index++) {
    const next = term(index);
    above = 1 + next / above;
    below = 1 + next / below;
    value *= above / below;
    if (!(Math.abs(above / below - 1) > Number.EPSILON)) break;
  }
  return value;
}

/** Of the standard normal distribution. */
export function normalTail(score: number): number {
  if (score < 0) return 1 - normalTail(-score);
  const square = score ** 2;
  const density = Math.exp(-square / 2) / Math.sqrt(2 * Math.PI);
  // Laplace's fraction converges slowly near the middle, where the series is exact enough.
  if (score > 2) return (density / score) * continuedFraction((index) => index / square);
  let sum = 0;
  for (let term = score, odd = 3; term > sum * Number.EPSILON; term *= square / odd, odd += 2) sum += term;
  return 0.5 - density * sum;
}

/** Γ(a + ½) / Γ(a), by Stirling's series once `a` is large enough for it. */
function gammaRatio(a: number): number {
  if (a < 30) return (gammaRatio(a + 1) * a) / (a + 0.5);
  return (
    Math.sqrt(a) * Math.exp(-1 / (8 * a) + 1 / (192 * a ** 3) - 1 / (640 * a ** 5) + 17 / (14336 * a ** 7))
  );
}

/** The incomplete beta function at x, over its first factor (DLMF 8.17.22). */
const betaFraction = (x: number, a: number, b: number): number =>
  continuedFraction((index) => {
    const m = index >> 1;
    return (x * (index % 2 ? -(a + m) * (a + b + m) : m * (b - m))) / ((a + index - 1) * (a + index));
  }) / a;

/** Of Student's t distribution. The freedom need not be whole, but must be finite and above 0. */
export function studentTail(score: number, freedom: number): number {
  if (!(freedom > 0)) return NaN;
  if (score < 0) return 1 - studentTail(-score, freedom);
  const [a, odds] = [freedom / 2, score ** 2 / freedom];
  const [x, rest] = [1 / (1 + odds), 1 / (1 + 1 / odds)];
  const factor = (Math.exp(-a * Math.log1p(odds)) * Math.sqrt(rest / Math.PI) * gammaRatio(a)) / 2;
  // Each of the two fractions converges quickly on its own side of this point.
  return x < (a + 1) / (a + 2.5)
    ? factor * betaFraction(x, a, 0.5)
    : 0.5 - factor * betaFraction(rest, 0.5, a);
}
