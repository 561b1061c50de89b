import { expect, test } from '@jest/globals';
import { geomeanOf, ratioOf, verdictOf } from '../../src/stats/compare/verdict.js';
import { evidenceOf, type Samples } from '../../src/stats/compare/evidence.js';
import { spikesOf, spreadOf } from '../../src/stats/compare/history.js';
import { poolOf } from '../../src/stats/compare/pool.js';
import { median } from '../../src/stats/descriptive.js';
import { seeded } from '../../src/stats/random.js';

const range = (count: number) => [...Array(count).keys()];
const repeat = (count: number, value: number) => range(count).map(() => value);

const { uniform, normal } = seeded(7);
const noisy = (spread = 0.01) => Math.exp(spread * normal());

function samplesOf(history: number[], baseline: number[], candidate: number[]): Samples {
  return { history, orders: range(history.length), baseline, candidate };
}

function verdictsOf(tests: Samples[]) {
  const evidence = tests.map(evidenceOf);
  const pool = poolOf(evidence);
  const rules = { threshold: 0.01, biggerIsBetter: false, metricCount: 1 };
  return tests.map(({ baseline, candidate }, i) =>
    verdictOf(median(baseline), median(candidate), evidence[i]!, pool, rules),
  );
}

function simulate(count: number, orders: number, build: (test: number) => number[]) {
  return range(count).map((i) =>
    samplesOf(
      range(orders - 1).map(() => median(build(i))),
      build(i),
      build(i),
    ),
  );
}

test('known values', () => {
  expect(spreadOf(Float64Array.of(1, 3, 1, 3))).toEqual({ variance: 2, freedom: 2 });
  expect(spikesOf(Float64Array.of(1, 4, 2, 2, 9, 9), 1)).toEqual([{ index: 1, size: 2 }]);
  expect([ratioOf(2, 3), ratioOf(0, 3), ratioOf(0, 0), ratioOf(1e-300, 1e300)]).toEqual([
    1.5,
    null,
    null,
    null,
  ]);
  expect(geomeanOf([2, 8, null, 0, -1])).toBeCloseTo(4);
  expect(geomeanOf([null])).toBeNull();
  // Two samples a side give t = 4 / √2 on two degrees of freedom, whose tail is (1 - t / √(2 + t²)) / 2.
  expect(verdictsOf([samplesOf([], [-1, 1], [3, 5])])[0]!.pValue).toBeCloseTo((1 - Math.sqrt(0.8)) / 2);
});

const calm = (count: number, level: number) => range(count).map(() => level * noisy(0.003));

test.each<[string, number[], number[], number[], string]>([
  ['a constant size', repeat(9, 100), [100], [101], 'regressed'],
  ['a size that stepped before', [...repeat(12, 50), ...repeat(3, 90)], [100], [102], 'regressed'],
  ['a constant zero', repeat(9, 0), [0], [1], 'regressed'],
  ['too few constant values', repeat(3, 100), [100], [150], 'inconclusive'],
  ['lone samples', [], [1], [2], 'inconclusive'],
  ['a change within the threshold', repeat(20, 100), [100], [100.5], 'unchanged'],
  ['repetitions alone', [], calm(5, 10), calm(5, 12), 'regressed'],
  ['a step in the history', [...calm(15, 5), ...calm(15, 10)], [10], [11], 'regressed'],
  ['a lucky baseline', calm(30, 10), [8], [10], 'inconclusive'],
  ['an outlier with a precedent', [...calm(15, 10), 13, ...calm(15, 10)], [10], [13], 'inconclusive'],
  ['negative values', calm(30, -10), [-10], [-12], 'improved'],
  ['values that overflow', [1e308, -1e308, 1e308], [-1e308], [1e308], 'inconclusive'],
])('%s', (_name, history, baseline, candidate, expected) => {
  const { status, pValue } = verdictsOf([samplesOf(history, baseline, candidate)])[0]!;
  expect(status).toBe(expected);
  expect(Number.isFinite(pValue ?? 0)).toBe(true);
});

test.each<[string, number, (test: number) => number[]]>([
  ['normal noise', 10, () => [noisy()]],
  ['a short history', 3, () => [noisy()]],
  ['outliers', 10, () => [noisy() * (uniform() < 0.02 ? 1.1 + 0.4 * uniform() : 1)]],
  ['two modes', 10, (i) => [noisy() * (uniform() < (i % 10) / 20 ? 1.08 : 1)]],
  ['a coarse timer', 12, (i) => [Math.round((5 + i / 17) * noisy())]],
  ['noise between builds and no history', 1, () => repeat(3, noisy()).map((build) => build * noisy(0.002))],
])('unchanged tests pass with %s', (_name, orders, build) => {
  const failures = range(6).filter(() =>
    verdictsOf(simulate(400, orders, build)).some(({ status }) => status === 'regressed'),
  );
  expect(failures).toEqual([]);
});

test('a slowdown of 20% among 2,000 tests is caught, despite a reverted commit in the history', () => {
  const tests = simulate(2000, 20, () => [noisy()]);
  tests[0]!.candidate = [1.2 * noisy()];
  for (const { history } of tests.slice(1, 10)) (history as number[])[8] = 3;
  const caught = verdictsOf(tests).flatMap(({ status }, i) => (status === 'regressed' ? [i] : []));
  expect(caught).toEqual([0]);
});
