import { expect, test } from '@jest/globals';
import { limitOf, sentencesOf, sightOf } from '../../src/stats/compare/sight.js';

const itemsOf = (limits: (number | null)[]) =>
  limits.map((detectable, i) => ({ name: `t${i}`, expected: 1, detectable }));
const sight = (...limits: (number | null)[]) => sightOf(itemsOf(limits), false);
const textOf = (seen, commonFactor: number | null = null, commonDetectable: number | null = null) =>
  sentencesOf(seen, { commonFactor, commonDetectable }).join(' ');

test('blind tests count towards the typical change, and those not judged do not', () => {
  const items = [...itemsOf([0.1, 0.2, 0.6, 1.5, null]), { name: 'new', expected: null, detectable: null }];
  expect(sightOf(items, false)).toEqual({ judged: 5, unjudged: 1, typical: 0.6, blind: ['t3', 't4'] });
  expect(sightOf(items, true).blind).toEqual(['t2', 't3', 't4']);
});

test('the sentences give the typical change, and cut a long list of blind tests', () => {
  expect(textOf(sight(0.283))).toBe('This would have missed a change under about 28% in a typical test.');
  expect(textOf(sight(0.1, ...Array(7).fill(null)))).toMatch(
    /any size.*blind to 7 tests.*: t1, t2, t3, t4, t5 and 2 more\.$/,
  );
  expect(textOf(sight(null, 3))).toMatch(/^This could not tell\. It is blind to every test/);
  expect(textOf(sight())).toMatch(/could not tell/);
});

test('a slow run is put down to the runner only if it was', () => {
  expect(textOf(sight(0.1), 1.12, 0.35)).toMatch(
    /12% slower than usual, which was put down to the runner.*35%/,
  );
  for (const room of [0, null]) expect(textOf(sight(0.1), 2, room)).toMatch(/100% slower than usual\.$/);
  expect(textOf(sight(0.1), 0.5, 1.4)).toMatch(/50% faster than usual\. A further slowdown of up to 140%/);
});

test('the limit of a pass goes by the metric that was seen worst', () => {
  const limitWith = (time) =>
    limitOf([
      { metric: 'size', ...sight(0.01) },
      { metric: 'time', ...time },
    ]);
  expect(limitWith(sight(0.2, 0.3, null))).toMatch(/30% in a typical test of time, and is blind to 1 test$/);
  expect(limitWith(sight(null))).toBe('it could not tell, being blind to every test of time');
  expect(limitWith(sight())).toMatch(/1% in a typical test of size$/);
});

test('it also names what could pass for the runner, and the tests that were not judged', () => {
  const seen = sightOf([...itemsOf([0.12]), { name: 'new', expected: null, detectable: null }], false);
  expect(limitOf([{ metric: 'time', ...seen, commonFactor: 1.25, commonDetectable: 0.04 }])).toMatch(
    /12% in a typical test, or under 30% in most tests at once, and did not judge 1 test$/,
  );
});
