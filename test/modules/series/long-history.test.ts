// A test with over 250 measurements is read in another way than one with few, and both must give the same points.
import { beforeAll, expect, test } from '@jest/globals';
import { pageBothWays } from '../../support/rest-pages.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

const ORDERS = 255;
const fails = (order: number) => order % 10 === 9;
const LONG = range(ORDERS).map((order) => (fails(order) ? [] : [order, order + 0.5]));

let suite: TestSuite;
beforeAll(async () => {
  suite = await makeSuite();
  for (const order of range(ORDERS).toReversed()) {
    const long = { name: 'long', time: [order, order + 0.5], status: fails(order) ? [1, 1] : [0, 0] };
    const early = order < 2 ? ['a', 'z'].map((name, i) => ({ name, time: 1000 * (i + 1) + order })) : [];
    await suite.submit(report(order, [long, ...early]), '?detect=false');
  }
});

test.each([
  ['sort=test', [1000, 1001, ...LONG.flat(), 2000, 2001]],
  ['sort=-test,-order&machine=m1', [2001, 2000, ...LONG.toReversed().flat(), 1001, 1000]],
  ['sort=test&after_order=250', LONG.slice(251).flat()],
  ['sort=-order&test=long', LONG.toReversed().flat()],
  ['sort=-order&test=a&test=z', [1001, 2001, 1000, 2000]],
])('%s', async (query, values) => {
  const points = await pageBothWays(suite, `/query?metric=time&${query}`, 77);
  expect(points.map(({ value }) => value)).toEqual(values);
});
