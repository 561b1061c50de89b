/** @jest-environment ./test/support/numeric-environment.js */
import { describe, expect, test } from '@jest/globals';
import { findingOf } from '../../src/stats/paired/verdict.js';
import { ab, bisect, NOISES } from './machines.js';
import { range } from './support.js';

const countOf = (trials: number, happens: (seed: number) => boolean) => range(trials).filter(happens).length;
const same = (tests: number) => range(tests).map(() => 1);

describe('two commits', () => {
  test.each(['normal', 'stalls', 'heavy tails', 'two modes', 'drift', 'a coarse timer'] as const)(
    'with no change, at most 1 in 100 fails under %s',
    (name) => {
      const fails = (tests: number) => (seed: number) =>
        ab(seed, NOISES[name], same(tests)).statuses.includes('regressed');
      expect(countOf(1000, fails(1))).toBeLessThanOrEqual(10);
      expect(countOf(100, fails(200))).toBeLessThanOrEqual(1);
    },
  );

  test('5% is found under 5% noise 9 times in 10, alone and among 200 tests', () => {
    const finds = (tests: number) => (seed: number) =>
      ab(seed, NOISES.normal, [1.05, ...same(tests - 1)]).statuses[0] === 'regressed';
    expect(countOf(1000, finds(1))).toBeGreaterThanOrEqual(900);
    expect(countOf(50, finds(200))).toBeGreaterThanOrEqual(45);
  });

  test('a change just over the threshold is not called the same', () => {
    expect(
      countOf(1000, (seed) => ab(seed, NOISES.normal, [1.021]).statuses[0] === 'unchanged'),
    ).toBeLessThanOrEqual(10);
  });

  test('the interval has the true ratio, though the runs stopped when it looked good', () => {
    const misses = countOf(300, (seed) => {
      const { entries, standard } = ab(seed, NOISES.stalls, [1.1]);
      const [low, high] = findingOf(entries[0]!, standard).interval;
      return Math.log(1.1) < low || Math.log(1.1) > high;
    });
    expect(misses).toBeLessThanOrEqual(3);
  });

  test('exact metrics are settled in eight runs', () => {
    expect(ab(1, NOISES.none, [1.03, 1.01, 1, 0.9, ...same(200)])).toMatchObject({
      runs: 8,
      statuses: ['regressed', 'unchanged', 'unchanged', 'improved', ...same(200).map(() => 'unchanged')],
    });
  });
});

describe('a line of commits', () => {
  const levels = (levelAt: (commit: number) => number) => range(64).map(levelAt);

  test('a step of 10% under 5% noise and stalls is found, in under 250 runs', async () => {
    const tally = { right: 0, wrong: 0, runs: 0 };
    for (const seed of range(200)) {
      const at = 1 + ((37 * seed) % 63);
      const { reason, before, after, runs } = await bisect(
        seed,
        NOISES.stalls,
        levels((i) => (i < at ? 1 : 1.1)),
      );
      if (before >= at || after < at) tally.wrong++;
      else if (reason === 'confirmed') tally.right++;
      tally.runs += runs;
    }
    expect(tally.wrong).toBe(0);
    expect(tally.right).toBeGreaterThanOrEqual(195);
    expect(tally.runs / 200).toBeLessThan(220);
  });

  test.each([
    ['one step', (i: number) => (i < 20 ? 1 : 1.2), { reason: 'confirmed', before: 19, after: 20 }],
    [
      'two equal steps',
      (i: number) => 1.1 ** Math.floor(i / 25),
      { reason: 'spread', before: 24, after: 50 },
    ],
    [
      'a step that was reverted',
      (i: number) => (i < 20 ? 1 : i < 40 ? 2 : i < 50 ? 1 : 1.2),
      { reason: 'undone', before: 19, after: 63 },
    ],
    ['a slope', (i: number) => 1.005 ** i, { reason: 'spread' }],
    [
      'a step among broken commits',
      (i: number) => (i < 30 ? 1 : i < 33 ? NaN : 1.2),
      { reason: 'confirmed', before: 29, after: 33 },
    ],
    ['no commit that works', (i: number) => (i === 0 ? 1 : i < 63 ? NaN : 2), { before: 0, after: 63 }],
  ])('an exact metric with %s', async (_, levelAt, answer) => {
    expect(await bisect(1, NOISES.none, levels(levelAt))).toMatchObject(answer);
  });
});
