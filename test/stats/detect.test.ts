/** @jest-environment ./test/support/numeric-environment.js */
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { type Change, detectChanges } from '../../src/stats/detect/changes.js';
import { seeded } from '../../src/stats/random.js';

const series = (length: number, valueAt: (i: number) => number) =>
  Float64Array.from({ length }, (_, i) => valueAt(i));
const detect = (values: Float64Array, options = {}) => detectChanges(values, { minChange: 0.01, ...options });
const spans = (changes: Change[]) => changes.map(({ start, end, method }) => `${start}-${end} ${method}`);
const timesOf = (count: number, happens: () => boolean) =>
  Array.from({ length: count }).filter(happens).length;

const { uniform, normal, wobble } = seeded(7);

describe('on noise with no step, at most 1 series in 100 raises an alarm', () => {
  let wandering = 0;
  test.each([
    ['normal', () => wobble(0.03)],
    ['heavy-tailed', () => Math.exp((0.02 * normal()) / Math.sqrt(uniform()))],
    ['with outliers', () => wobble(0.01) * (uniform() < 0.05 ? 1.5 : 1)],
    ['with two modes', () => wobble(0.01) * (uniform() < 0.3 ? 1.2 : 1)],
    ['from a coarse timer', () => Math.round(10 + 0.5 * normal())],
    ['around zero', normal],
    ['wandering', () => 1 + 0.02 * (wandering = 0.5 * wandering + normal())],
  ])('%s', (_, noise) => {
    expect(timesOf(500, () => detect(series(100, noise)).length > 0)).toBeLessThanOrEqual(5);
  });
});

test('a step of three deviations is found within two orders, 95 times in 100', () => {
  const isFound = () => {
    const changes = detect(series(80, (i) => wobble(0.02) + (i >= 50 ? 0.06 : 0)));
    return changes.length === 1 && Math.abs(changes[0]!.end - 50) <= 2;
  };
  expect(timesOf(200, isFound)).toBeGreaterThanOrEqual(190);
});

test.each([
  ['up', 10, 13],
  ['down', 10, 7],
  ['below zero', -10, -13],
  ['from zero', 0, 5],
])('a far step %s is reported at its third order, with its levels', (_, before, after) => {
  const values = series(23, (i) => (i < 20 ? before : after) + 0.03 * normal());
  expect(detect(values.subarray(0, 22))).toEqual([]);
  expect(detect(values)).toMatchObject([
    {
      start: 19,
      end: 20,
      method: 'far_step',
      oldValue: expect.closeTo(before, 0.7),
      newValue: expect.closeTo(after, 0.7),
      pointsBefore: 20,
      pointsAfter: 3,
    },
  ]);
});

test('a series that has had one value for ten orders is reported at once, unless it comes back', () => {
  const after = (length, ...values) => spans(detect(Float64Array.of(...Array(length).fill(400), ...values)));
  expect(after(10, 404)).toEqual(['9-10 first_change']);
  const standing = [{ start: 9, end: 10, isDrift: false }];
  expect(detect(Float64Array.of(...Array(10).fill(400), 480, 480, 400), { standing })).toEqual([]);
  expect([after(9, 404), after(10, 403), after(10, 404, 400)]).toEqual([[], [], []]);
});

test('an excursion of five orders is nothing, and one of six is two steps', () => {
  const excursion = (length) =>
    spans(detect(series(30 + length + 3, (i) => wobble() * (i >= 30 && i < 30 + length ? 1.3 : 1))));
  for (const length of [1, 2, 3, 4, 5]) expect(excursion(length)).toEqual([]);
  expect(excursion(6)).toEqual(['29-30 far_step', '35-36 far_step']);
});

test('two orders in a row that add to a change are both inside it', () => {
  expect(spans(detect(series(30, (i) => (i < 15 ? 100 : i === 15 ? 110 : 120))))).toEqual(['14-16 far_step']);
});

test('a drift is one change, and two steps are two', () => {
  const isOneDrift = () =>
    detect(series(80, (i) => 1.004 ** Math.max(0, i - 20) * wobble()))
      .map(({ method }) => method)
      .join() === 'drift';
  const isTwoSteps = () =>
    detect(series(120, (i) => wobble(0.01) + 0.04 * Math.floor(i / 40))).filter(
      ({ method }) => method !== 'drift',
    ).length === 2;
  expect(timesOf(50, isOneDrift)).toBeGreaterThanOrEqual(48);
  expect(timesOf(50, isTwoSteps)).toBeGreaterThanOrEqual(48);
});

test('steps that are each too small to report add up to a drift', () => {
  expect(detect(series(100, (i) => 1000 + 4 * Math.floor(i / 10)))).toMatchObject([{ method: 'drift' }]);
});

test('a step counts only from min_change, and only across a new hash', () => {
  const values = series(60, (i) => wobble(0.001) * (i < 30 ? 1 : 1.02));
  expect([detect(values).length, detect(values, { minChange: 0.03 }).length]).toEqual([1, 0]);
  const withHashes = (hashAt) => detect(values, { hashes: series(60, hashAt) }).length;
  expect([
    withHashes(() => 7),
    withHashes((i) => (i < 30 ? 7 : 8)),
    withHashes((i) => (i < 10 ? 7 : 8)),
    withHashes(() => 0),
  ]).toEqual([0, 1, 0, 1]);
});

test('a standing change is kept on evidence that would not raise it', () => {
  const values = series(22, (i) => 100 + (i % 3) + (i < 11 ? 0 : 3));
  expect(detect(values)).toEqual([]);
  expect(spans(detect(values, { standing: [{ start: 10, end: 11, isDrift: false }] }))).toEqual([
    '10-11 rank_test',
  ]);
});

test('any series gives finite changes that lie inside it', () => {
  const level = fc.oneof(
    fc.integer({ min: -3, max: 3 }),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
  );
  const stretches = fc.array(fc.tuple(level, fc.integer({ min: 1, max: 14 })), { maxLength: 12 });
  fc.assert(
    fc.property(stretches, fc.array(fc.nat(170), { maxLength: 3 }), (parts, cuts) => {
      const values = Float64Array.from(parts.flatMap(([value, length]) => Array(length).fill(value)));
      const standing = cuts.map((end) => ({ start: end - 1, end, isDrift: end % 2 === 0 }));
      for (const { start, end, oldValue, newValue, pValue, noise } of detect(values, { standing })) {
        expect(start >= 0 && start < end && end < values.length).toBe(true);
        expect([oldValue, newValue, pValue, noise].every(Number.isFinite)).toBe(true);
      }
    }),
    { seed: 5, numRuns: 1500 },
  );
});
