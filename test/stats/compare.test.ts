/** @jest-environment ./test/support/numeric-environment.js */
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { geomeanOf, ratioOf } from '../../src/stats/descriptive.js';
import { seeded } from '../../src/stats/random.js';
import { gate, range, type Row, sharedRunners } from './support.js';

const repeat = (count: number, value: number) => range(count).map(() => value);
const { uniform, normal } = seeded(7);
const noisy = (spread = 0.01) => Math.exp(spread * normal());
const calm = (count: number, level: number) => range(count).map(() => level * noisy(0.003));

const lone = (history: number[], baseline: number[], candidate: number[]) =>
  gate([...history.map((value) => [value]), [baseline], [candidate]]).verdicts[0]!;
const slowed = (row: Row, tests: number[], factor: number) =>
  row.map((value, test) => (tests.includes(test) ? (value as number) * factor : value));

test('known values', () => {
  expect([ratioOf(2, 3), ratioOf(0, 3), ratioOf(0, 0), ratioOf(1e-300, 1e300)]).toEqual([
    1.5,
    null,
    null,
    null,
  ]);
  expect(geomeanOf([2, 8, null, 0, -1])).toBeCloseTo(4);
  expect(geomeanOf([null])).toBeNull();
  // Two samples a side give t = 4 / √2 on two degrees of freedom, whose tail is (1 - t / √(2 + t²)) / 2.
  expect(lone([], [-1, 1], [3, 5]).pValue).toBeCloseTo((1 - Math.sqrt(0.8)) / 2);
});

const flickering = [...repeat(5, 0.01), 0.02, ...repeat(9, 0.01)];
const reverted = range(40).map((i) => (i % 15 === 7 ? 1750 + i : 175));

test.each<[string, number[], number[], number[], string]>([
  ['a constant size', repeat(9, 100), [100], [101], 'regressed'],
  ['a size that stepped before', [...repeat(12, 50), ...repeat(3, 900)], [90], [92], 'regressed'],
  ['a size with commits that were reverted', reverted, [175], [178], 'regressed'],
  ['a size that stepped in a short history', [4000, 4000, 4000, 9000], [9000], [9100], 'regressed'],
  ['a constant zero', repeat(9, 0), [0], [1], 'regressed'],
  ['a tick of a coarse timer', flickering, [0.01], [0.02], 'inconclusive'],
  ['three ticks of it', flickering, [0.01], [0.04], 'regressed'],
  ['a few equal values of one digit', repeat(3, 5), [5], [6], 'inconclusive'],
  ['a few equal values of many digits', repeat(3, 54321), [54321], [55555], 'regressed'],
  ['lone samples', [], [1], [2], 'inconclusive'],
  ['several times three wild orders', [1, 1.5], [0.8], [4], 'regressed'],
  ['a change within the threshold', repeat(20, 100), [100], [100.5], 'unchanged'],
  ['repetitions alone', [], calm(5, 10), calm(5, 12), 'regressed'],
  ['a step in the history', [...calm(15, 5), ...calm(15, 10)], [10], [11], 'regressed'],
  ['a step at the baseline', calm(30, 10), [13], [13], 'unchanged'],
  ['a lucky baseline', calm(30, 10), [8], [10], 'inconclusive'],
  ['an outlier with precedents', [...calm(9, 10), 13, ...calm(9, 10), 13, 10], [10], [13], 'inconclusive'],
  ['negative values', calm(30, -10), [-10], [-12], 'improved'],
  ['values that overflow', [1e308, -1e308, 1e308], [-1e308], [1e308], 'inconclusive'],
])('%s', (_name, history, baseline, candidate, status) => {
  expect(lone(history, baseline, candidate).status).toBe(status);
});

test("one test's coarse timer says nothing of an exact test beside it", () => {
  const rows = [...flickering.map((tick) => [1000 * tick, 100]), [10, 110]];
  expect(gate(rows).regressed).toEqual([1]);
});

test.each<[string, number, (test: number) => number[]]>([
  ['normal noise', 10, () => [noisy()]],
  ['a short history', 3, () => [noisy()]],
  ['outliers', 10, () => [noisy() * (uniform() < 0.02 ? 1.1 + 0.4 * uniform() : 1)]],
  ['two modes', 10, (i) => [noisy() * (uniform() < (i % 10) / 20 ? 1.08 : 1)]],
  ['a coarse timer', 12, (i) => [Math.round((5 + i / 17) * noisy())]],
  ['noise between builds and no history', 1, () => repeat(3, noisy()).map((build) => build * noisy(0.002))],
])('unchanged tests pass with %s', (_name, orders, build) => {
  const regressed = range(3).flatMap(
    () => gate(range(orders + 1).map(() => range(400).map(build))).regressed,
  );
  expect(regressed).toEqual([]);
});

test('on a quiet machine, 20% is caught in one test or in half of them, despite a reverted commit', () => {
  const history = range(20).map((order) => range(500).map((test) => (order === 8 && test < 9 ? 3 : noisy())));
  for (const tests of [[20], range(250).map((i) => 20 + i)]) {
    const candidate = slowed(
      range(500).map(() => noisy()),
      tests,
      1.2,
    );
    expect(gate([...history, candidate]).regressed).toEqual(tests);
  }
});

test('on shared runners, unchanged runs pass, and 20% in one test is caught', () => {
  const rows = sharedRunners(1, 50, 20);
  const outcomes = range(20).map((i) => {
    const [history, candidate] = [rows.slice(0, 30 + i), rows[30 + i]!];
    return {
      passes: gate([...history, candidate]).regressed.length === 0,
      catches: gate([...history, slowed(candidate, [i % 20], 1.2)]).regressed.includes(i % 20),
    };
  });
  expect(outcomes.filter(({ passes }) => passes).length).toBeGreaterThanOrEqual(19);
  expect(outcomes.filter(({ catches }) => catches).length).toBeGreaterThanOrEqual(18);
});

test('what the gate says it could have seen is true, for one test and for all', () => {
  const rows = sharedRunners(2, 41, 20);
  const [history, candidate] = [rows.slice(0, -1), rows.at(-1)!];
  const { verdicts, commonDetectable } = gate(rows);
  const truths = verdicts.filter(({ expected, detectable }, test) => {
    const at = (share) =>
      gate([...history, candidate.with(test, expected * (1 + share * detectable!))]).regressed;
    return at(0.8).length === 0 && at(1.2).includes(test);
  });
  // A test's own value has a small say in what the others tell of its runner.
  expect(truths.length).toBeGreaterThanOrEqual(18);
  const all = (share) =>
    gate([...history, slowed(candidate, range(20), 1 + share * commonDetectable!)]).regressed;
  expect([all(0.9), all(1.1).length > 0]).toEqual([[], true]);
});

test('a change to most tests is not blamed on the rest', () => {
  const rows = sharedRunners(3, 41, 20);
  const [history, candidate] = [rows.slice(0, -1), rows.at(-1)!];
  const statusesAt = (factor) =>
    gate([...history, slowed(candidate, range(13), factor)]).verdicts.map(({ status }) => status);
  const [slower, faster] = [statusesAt(3), statusesAt(1 / 3)];
  expect([slower.slice(0, 13), slower.includes('improved')]).toEqual([
    range(13).map(() => 'regressed'),
    false,
  ]);
  expect([faster.slice(0, 13), faster.includes('regressed')]).toEqual([
    range(13).map(() => 'improved'),
    false,
  ]);
});

test.each([1, 2, 3, 12])(
  'a slowdown of every test %d orders ago is not held against the candidate',
  (ago) => {
    const rows = sharedRunners(4, 41, 20).map((row, i) =>
      i >= 40 - ago ? slowed(row, range(20), 2.5) : row,
    );
    expect(gate(rows).regressed).toEqual([]);
  },
);

test('a new test with calm repetitions is not failed by a slow runner', () => {
  const rows = sharedRunners(5, 31, 20).map((row, i) =>
    i < 29 ? row : [...row, calm(5, i === 29 ? 1 : 1.25)],
  );
  expect(gate(rows).verdicts[20]!.status).toBe('inconclusive');
});

test('any values give finite answers, or none', () => {
  const value = fc.oneof(
    fc.integer({ min: -1, max: 3 }),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
  );
  const positive = fc.double({ min: Number.MIN_VALUE, noNaN: true, noDefaultInfinity: true });
  const rowsOf = (cell) =>
    fc.array(fc.array(cell, { minLength: 6, maxLength: 6 }), { minLength: 2, maxLength: 14 });
  fc.assert(
    fc.property(fc.oneof(rowsOf(value), rowsOf(positive)), (rows) => {
      const { verdicts, commonFactor, commonDetectable } = gate(rows as Row[]);
      const numbers = verdicts.flatMap(({ expected, detectable, pValue }) => [expected, detectable, pValue]);
      expect([commonFactor, commonDetectable, ...numbers].every((each) => Number.isFinite(each ?? 0))).toBe(
        true,
      );
    }),
    { seed: 5, numRuns: 300 },
  );
});

test.each([1, 2, 3, 5])('a bad commit that stood for %d orders is caught when it lands again', (length) => {
  for (const tests of [[3], range(12)]) {
    const isBad = (order) => (order >= 10 && order < 10 + length) || order === 40;
    const rows = sharedRunners(6, 41, 12).map((row, i) => (isBad(i) ? slowed(row, tests, 2.2) : row));
    expect(gate(rows).regressed).toEqual(tests);
  }
});

test('a step two orders ago does not blind the gate', () => {
  for (const level of [3, 30])
    expect(lone([...calm(30, 10), level], [level], [level]).detectable).toBeLessThan(0.05);
});

test('when two of six tests improve, the others seldom seem to have regressed', () => {
  const fails = (seed: number) => {
    const rows = sharedRunners(seed, 40, 6);
    return (
      gate(rows.with(-1, slowed(slowed(rows.at(-1)!, [0], 0.75), [1], 0.85) as number[])).regressed.length > 0
    );
  };
  // Judged only once, about half would fail.
  expect(range(30).filter(fails).length).toBeLessThanOrEqual(5);
});
