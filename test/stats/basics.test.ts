import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { median, reaches } from '../../src/stats/descriptive.js';
import { matchChanges } from '../../src/stats/detect/match.js';
import { noiseOf, straysOf } from '../../src/stats/noise.js';
import { fitRamp } from '../../src/stats/detect/ramp.js';
import { rankScores, serialCorrelation } from '../../src/stats/detect/ranks.js';
import { hasRecovered } from '../../src/stats/detect/recovery.js';
import { seeded } from '../../src/stats/random.js';

const series = (length: number, valueAt: (i: number) => number) =>
  Float64Array.from({ length }, (_, i) => valueAt(i));

test('the median sorts as numbers, and does not overflow', () => {
  expect([median([10, 9, 100]), median([4, 1, 2, 3]), median([1.7e308, 1.5e308])]).toEqual([
    10, 2.5, 1.6e308,
  ]);
});

test('the median is the middle of the sorted values', () => {
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 300, size: 'max' }),
      (values) => {
        const sorted = values.toSorted((a, b) => a - b);
        expect(median(values)).toBeCloseTo(
          (sorted[(values.length - 1) >> 1]! + sorted[values.length >> 1]!) / 2,
        );
      },
    ),
    { seed: 3, numRuns: 300 },
  );
});

test('a change of exactly the threshold reaches it', () => {
  expect([
    reaches(0.7, 0.707, 0.01),
    reaches(100, 100.9, 0.01),
    reaches(-100, -99, 0.01),
    reaches(0, 1, 5),
    reaches(1, 1, 0),
  ]).toEqual([true, false, true, true, false]);
});

test('a rank score is the Mann-Whitney z, corrected for kurtosis', () => {
  // U is 21 of 25 pairs: z = 8.5 / sqrt(275 / 12) = 1.7756, and the excess kurtosis is -1.2 * 85 / 275.
  const values = Float64Array.of(1, 2, 3, 5, 8, 4, 6, 7, 9, 10);
  expect(rankScores(values)[5]).toBeCloseTo(1.7756 + (0.37091 / 24) * (1.7756 ** 3 - 3 * 1.7756), 3);
  expect(rankScores(values.toReversed())[5]).toBeCloseTo(-rankScores(values)[5]!);
  expect([...rankScores(Float64Array.of(3, 3, 3, 3))].map(Math.abs)).toEqual([0, 0, 0, 0]);
});

test('rank scores of noise pass 1.96 one time in twenty', () => {
  const { normal } = seeded(1);
  const passed = series(4000, () => Number(Math.abs(rankScores(series(40, normal))[12]!) > 1.96));
  expect(passed.reduce((a, b) => a + b) / 4000).toBeCloseTo(0.05, 1.7);
});

test('noise is measured through a step and outliers', () => {
  const { normal } = seeded(2);
  expect(
    noiseOf(series(5000, (i) => 2 * normal() + (i > 2000 ? 50 : 0) + (i % 200 === 0 ? 99 : 0))),
  ).toBeCloseTo(2, 0.7);
});

test('serial correlation tells wandering noise from independent noise', () => {
  const { normal } = seeded(3);
  let last = 0;
  expect(serialCorrelation(series(3000, normal))).toBeCloseTo(0, 1);
  expect(serialCorrelation(series(3000, () => (last = 0.5 * last + normal())))).toBeCloseTo(0.48, 1);
});

test('an exact ramp is fitted exactly', () => {
  const ramp = fitRamp(
    series(40, (i) => 5 - 0.25 * Math.min(Math.max(i - 10, 0), 12)),
    6,
  );
  expect(ramp).toEqual({ start: 10, end: 22, before: expect.closeTo(5), after: expect.closeTo(2) });
});

test('a standing change is matched with the nearest that goes the same way', () => {
  const change = (end, newValue) => ({ start: end - 1, end, oldValue: 1, newValue });
  const [a, b, c] = [change(10, 2), change(16, 2), change(60, 2)];
  const found = [change(10, 0), change(15, 2), change(40, 2)];
  expect([...matchChanges([a, b, c], found)]).toEqual([[b, found[1]]]);
});

test('a series has recovered when it is within the noise or the smallest change of its old level', () => {
  const recovered = (level, noise = 0) =>
    hasRecovered(
      { oldValue: 100, newValue: 130 },
      [{ oldValue: 130, newValue: level, noise, pointsBefore: 9 }],
      0.01,
    );
  expect([recovered(100.9), recovered(80), recovered(105), recovered(105, 3), recovered(120, 30)]).toEqual([
    true,
    true,
    false,
    true,
    false,
  ]);
});

test('a value strays from the median of the eleven values nearest to it', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 9 }), { maxLength: 40, size: 'max' }), (values) => {
      const around = (i: number) =>
        values.slice(Math.max(0, Math.min(i - 5, values.length - 11))).slice(0, 11);
      expect([...straysOf(Float64Array.from(values))]).toEqual(
        values.map((value, i) => value - median(around(i))),
      );
    }),
    { seed: 4, numRuns: 200 },
  );
});
