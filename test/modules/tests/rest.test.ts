import { beforeAll, describe, expect, test } from '@jest/globals';
import { answer, refusal } from '../../support/client.js';
import { namesOf, pageBothWays } from '../../support/rest-pages.js';
import { makeSuite, report, type TestSuite } from '../../support/suite.js';

describe('tests', () => {
  const ALL = ['50%', 'Z', 'a/b_c', 'a/bxc', 'é'];
  let suite: TestSuite;
  beforeAll(async () => {
    suite = await makeSuite();
    await suite.submit(report(1, [{ name: 'é', time: 1 }, { name: 'a/b_c', size: 1 }, { name: 'Z' }]));
    const others = ['a/bxc', 'a/b_c', '50%'].map((name) => ({ name, time: 1, score: null }));
    await suite.submit(report(1, others, { machine: 'm2' }));
  });

  test.each([
    ['name_contains=&name_prefix=&machine=&metric=', ALL],
    ['name_contains=%25', ['50%']],
    ['name_contains=b_', ['a/b_c']],
    ['name_contains=z', []],
    ['name_prefix=a/', ['a/b_c', 'a/bxc']],
    ['name_prefix=b', []],
    ['machine=m1', ['Z', 'a/b_c', 'é']],
    ['metric=time', ['50%', 'a/b_c', 'a/bxc', 'é']],
    ['metric=bytes', ['a/b_c']],
    ['metric=score', []],
    ['machine=m1&metric=time', ['é']],
    ['machine=m2&name_prefix=a', ['a/b_c', 'a/bxc']],
  ])('?%s', async (query, names) => {
    expect(await pageBothWays(suite, `/tests?${query}`)).toEqual(names.map((name) => ({ name })));
  });

  test('one is found by its exact name', async () => {
    expect(await suite.get('/tests/a/b_c')).toEqual({ name: 'a/b_c' });
    await refusal(404, suite.call('GET', '/tests/z'), suite.name, "'z'");
  });

  test('an unknown machine is 404, and an unknown metric 400', async () => {
    await refusal(404, suite.call('GET', '/tests?machine=m3'), "'m3'");
    await refusal(400, suite.call('GET', '/tests?metric=speed'), "'speed'", 'time, status, size');
  });
});

test('the filters follow the data as it is replaced and deleted', async () => {
  const suite = await makeSuite();
  const found = async (query: string) => namesOf(await suite.all(`/tests?${query}`));
  const first = await suite.submit(report(1, [{ name: 'a', time: 1, size: 1 }]));
  await suite.submit(
    report(2, [
      { name: 'a', time: 1 },
      { name: 'b', time: 1 },
    ]),
  );
  expect(await found('metric=size')).toEqual(['a']);

  await answer(204, suite.call('DELETE', `/runs/${first}`));
  expect([await found('metric=size'), await found('metric=time')]).toEqual([[], ['a', 'b']]);

  await suite.submit(report(2, [{ name: 'b', score: 1 }]), '?on_existing_run=replace');
  expect([await found('metric=time'), await found('machine=m1')]).toEqual([[], ['b']]);

  await answer(204, suite.call('DELETE', '/machines/m1'));
  expect([await found('metric=score'), await found('')]).toEqual([[], ['a', 'b']]);
});
