/** @jest-environment ./test/support/numeric-environment.js */
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { median } from '../../src/stats/descriptive.js';
import { detectChanges } from '../../src/stats/detect/changes.js';
import { seeded } from '../../src/stats/random.js';
import { detect, range, type Row, sharedRunners } from './support.js';

const stepped = (rows: number[][], tests: number[], from: number, factor: number) =>
  rows.map((row, order) =>
    row.map((value, test) => (order >= from && tests.includes(test) ? value * factor : value)),
  );
const found = (rows: Row[], shards = 1) =>
  detect(rows, shards).map(
    ({ test, order, oldValue, newValue }) => `${test} ${newValue > oldValue ? 'up' : 'down'} ${order}`,
  );
const ups = (tests: number[], order: number) => tests.map((test) => `${test} up ${order}`);
const timesOf = (count: number, happens: (seed: number) => boolean) => range(count).filter(happens).length;

test('runners alone raise nothing', () => {
  expect(range(10).flatMap((seed) => found(sharedRunners(seed, 60, 20)))).toEqual([]);
});

test('a step of 12% under 12% of runner noise is found at its order, within twelve runs', () => {
  const isFound = (seed) => found(stepped(sharedRunners(seed, 52, 20), [3], 40, 1.12)).join() === '3 up 40';
  expect(timesOf(10, isFound)).toBeGreaterThanOrEqual(9);
});

test('its old level is as measured, and its size is that on like runners', () => {
  const rows = stepped(sharedRunners(1, 36, 20), [3], 30, 1.2);
  const [change] = detect(rows);
  expect(change).toMatchObject({
    isAdjusted: true,
    oldValue: median(rows.slice(0, 30).map((row) => row[3]!)),
  });
  expect(change!.newValue / change!.oldValue).toBeCloseTo(1.2, 1);
});

test.each([6, 13, 20])('when %d tests of 20 step together, those are found and no others', (count) => {
  const isRight = (seed) =>
    found(stepped(sharedRunners(seed, 55, 20), range(count), 35, 1.5)).join() ===
    ups(range(count), 35).join();
  expect(timesOf(10, isRight)).toBeGreaterThanOrEqual(count === 13 ? 7 : 9);
});

test('a drift of every test is one change in each', () => {
  const rows = sharedRunners(1, 80, 10).map((row, order) =>
    row.map((value) => value * 1.015 ** Math.max(0, order - 20)),
  );
  expect(detect(rows).map(({ test }) => test)).toEqual(range(10));
});

test('shards at one order each have their own runner', () => {
  const shards = [sharedRunners(1, 46, 10), sharedRunners(2, 46, 10)];
  const rows = range(46).map((order) => range(20).map((test) => shards[test % 2]![order]![test >> 1]!));
  expect(found(stepped(rows, [7], 40, 1.15), 2)).toEqual(['7 up 40']);
});

test('tests may come and go', () => {
  const runs = (test, order) => (test < 6 ? order < 25 : test < 12 ? order >= 20 : (test + order) % 7 > 0);
  const rows = stepped(sharedRunners(3, 60, 24), [8, 15], 50, 1.15).map((row, order) =>
    row.map((value, test) => (runs(test, order) ? value : undefined)),
  );
  expect(found(rows)).toEqual(ups([8, 15], 50));
});

test('a few tests left alone on a slow runner are no step', () => {
  const rows = sharedRunners(4, 44, 20).map((row, order) =>
    order < 40 ? row : range(2).map((test) => 1.2 * (test + 1)),
  );
  expect(found(rows)).toEqual([]);
});

test.each([
  ['a quiet machine', 30, 0],
  ['too few tests', 4, 0.1],
])('with %s, each series is judged alone', (_name, tests, speed) => {
  const { wobble } = seeded(5);
  const plain = range(60)
    .map(() => wobble(speed))
    .map((factor) => range(tests).map(() => factor * wobble(0.01)));
  const rows = stepped(plain, [1, 2], 30, 1.6);
  const alone = [1, 2].flatMap((test) =>
    detectChanges(
      Float64Array.from(rows, (row) => row[test]!),
      { minChange: 0.01 },
    ),
  );
  expect(detect(rows)).toEqual(alone.map((change, i) => ({ ...change, test: i + 1, order: 30 })));
});

test('an exact series that steps twice is found twice, beside noisy ones', () => {
  const rows = sharedRunners(6, 40, 10).map((row, order) => [
    ...row,
    order < 15 ? 100 : order < 30 ? 102 : 104,
  ]);
  expect(found(rows)).toEqual(['10 up 15', '10 up 30']);
});

test('any values give finite changes', () => {
  const speed = fc.double({ min: 1e-150, max: 1e150, noNaN: true });
  const stretch = fc.tuple(
    speed,
    fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 6, maxLength: 6 }),
    fc.nat(9),
  );
  const { wobble } = seeded(1);
  fc.assert(
    fc.property(fc.array(stretch, { minLength: 1, maxLength: 6 }), (stretches) => {
      const rows = stretches.flatMap(([level, tests, length]) =>
        range(length + 1)
          .map(() => wobble(0.1))
          .map((factor) => tests.map((size) => (size ? level * factor * size : undefined))),
      );
      for (const { oldValue, newValue, pValue, noise } of detect(rows))
        expect([oldValue, newValue, pValue, noise].every(Number.isFinite)).toBe(true);
    }),
    { seed: 5, numRuns: 200 },
  );
});

test('when five tests of eight move, the other three do not seem to', () => {
  const isWrong = (seed: number) => {
    const { wobble } = seeded(seed);
    const rows = range(78).map((order) => {
      const speed = wobble(0.09);
      const [late, drift] = [Number(order >= 48), 1 + 0.003 * Math.max(0, order - 13)];
      const levels = [
        1,
        1,
        1,
        drift,
        1.25 ** late,
        1.08 ** late,
        order < 33 ? 1 : 0.88,
        order < 18 ? 1.15 : 1,
      ];
      return levels.map((level) => level * speed * wobble(0.008));
    });
    return detect(rows).filter(({ test }) => test < 3).length > 0;
  };
  // With these seeds, the first estimate of the runners' speed leans towards those that moved.
  expect([6, 76, 85, 92].filter(isWrong)).toEqual([]);
});
