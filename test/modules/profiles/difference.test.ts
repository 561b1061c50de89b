import { expect, test } from '@jest/globals';
import { answer, query } from '../../support/client.js';
import { version1Profile } from '../../support/profiles.js';
import { makeSuite, report, type TestSuite } from '../../support/suite.js';

type Numbers = Record<string, number>;

/** Each function has the same share of every counter, whether or not that has a total. */
function submit(suite: TestSuite, order: number, counters?: Numbers, shares: Numbers = {}, machine = 'm1') {
  const functions = Object.entries(shares).map(([name, share]) => ({
    name,
    counters: { cycles: share, misses: share },
    instructions: [],
  }));
  const file = counters && version1Profile({ counters, disassemblyFormat: 'raw', functions });
  const tests = [{ name: 'a/t', time: 1, profile: file?.toString('base64') }];
  return suite.submit(report(order, tests, { machine }), '?detect=false');
}

const FIELDS = `baseline { uuid } candidate { uuid } counters counter baselineTotal candidateTotal
  functions { nodes { name baseline candidate change } }`;

async function inGraphql(suite: TestSuite, baseline: string, candidate: string) {
  const data: any = await query(`{ suite(name: "${suite.name}") { run(uuid: "${candidate}") {
    profileDifference(test: "a/t", baseline: "${baseline}") { ${FIELDS} } } } }`);
  return data.suite.run.profileDifference;
}

test('both APIs compare counts, in which a function whose share fell can be unchanged', async () => {
  const suite = await makeSuite();
  const before = await submit(
    suite,
    1,
    { cycles: 1000, misses: 200 },
    { calm: 50, hot: 25, gone: 25, idle: 0 },
  );
  const after = await submit(suite, 2, { cycles: 2000, misses: 100 }, { calm: 25, hot: 70, added: 5 });
  const functions = [
    { name: 'hot', baseline: 250, candidate: 1400, change: 1150 },
    { name: 'added', baseline: 0, candidate: 100, change: 100 },
    { name: 'calm', baseline: 500, candidate: 500, change: 0 },
    { name: 'gone', baseline: 250, candidate: 0, change: -250 },
  ];
  const path = `/runs/${after}/tests/a/t/profile/diff?baseline=${before}`;
  expect(await suite.get(path)).toEqual({ counter: 'cycles', functions });
  expect((await suite.get(`${path}&counter=misses`)).functions[0]).toMatchObject({ name: 'hot', change: 20 });
  expect(await inGraphql(suite, before, after)).toEqual({
    ...{ baseline: { uuid: before }, candidate: { uuid: after } },
    ...{ counters: ['cycles', 'misses'], counter: 'cycles', baselineTotal: 1000, candidateTotal: 2000 },
    functions: { nodes: functions },
  });
});

test('a counter is compared only if both profiles have its total, and both are in the suite', async () => {
  const [suite, other] = [await makeSuite(), await makeSuite()];
  const both = await submit(suite, 1, { cycles: 1000, misses: 200 }, { f: 100 });
  const misses = await submit(suite, 2, { misses: 300 }, { f: 100 });
  const none = await submit(suite, 3, {}, { f: 100 });
  const diff = (rest: string) => suite.call('GET', `/runs/${both}/tests/a/t/profile/diff?baseline=${rest}`);

  expect((await answer(200, diff(misses))).counter).toBe('misses');
  expect((await answer(400, diff(`${misses}&counter=cycles`))).error.message).toMatch(
    /total of 'cycles'.* The baseline has 'misses', and/,
  );
  await answer(400, diff(`${misses}&counter=constructor`));
  expect((await answer(400, diff(none))).error.message).toContain('The baseline has none');
  expect(await inGraphql(suite, none, both)).toMatchObject({
    counter: null,
    baselineTotal: null,
    functions: null,
  });
  await answer(404, diff(await submit(suite, 4)));
  await answer(404, diff(await submit(other, 1, { cycles: 1 })));
});

test("a field change compares its machine's nearest profiles on each side", async () => {
  const suite = await makeSuite();
  const profiled = (order: number, machine?: string) =>
    submit(suite, order, { cycles: order }, { f: 100 }, machine);
  const [, before] = [await profiled(1), await profiled(2), await submit(suite, 3), await profiled(4)];
  await Promise.all([submit(suite, 5), profiled(3, 'm2'), profiled(5, 'm2')]);
  const step = { machine: 'm1', test: 'a/t', metric: 'time', old_value: 1, new_value: 2 };
  const { uuid } = await answer(
    201,
    suite.call('POST', '/field-changes', { ...step, start_order: '3', end_order: '5' }),
  );
  async function around() {
    const data: any = await query(
      `{ suite(name: "${suite.name}") { fieldChange(uuid: "${uuid}") { profileDifference { ${FIELDS} } } } }`,
    );
    return data.suite.fieldChange.profileDifference;
  }

  expect(await around()).toBeNull();
  const [, after] = [await profiled(7), await profiled(6)];
  expect(await around()).toMatchObject({ baseline: { uuid: before }, candidate: { uuid: after } });
});

test('the rounding of a share is no change', async () => {
  const suite = await makeSuite();
  const before = await submit(suite, 1, { cycles: 3e9 }, { f: Math.fround(100 / 3) });
  const after = await submit(suite, 2, { cycles: 7e9 }, { f: Math.fround(100 / 7) });
  const [{ baseline, candidate, change }] = (await inGraphql(suite, before, after)).functions.nodes;
  expect([baseline === candidate, change]).toEqual([false, 0]);
});
