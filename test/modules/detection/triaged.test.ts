import { expect, test } from '@jest/globals';
import { seeded } from '../../../src/stats/random.js';
import { answer } from '../../support/client.js';
import { changesOf, spansOf, submitHistory } from '../../support/history.js';
import { makeSuite, report } from '../../support/suite.js';

/** One series, which `extend` continues at a level. */
async function makeSeries() {
  const [suite, { wobble }] = [await makeSuite(), seeded(3)];
  let length = 0;
  const regressions = () => suite.all('/regressions');
  return {
    suite,
    extend: (count: number, level: number | ((order: number) => number)) =>
      submitHistory(suite, length, (length += count), (i) => [
        { name: 't', time: (typeof level === 'number' ? level : level(i)) * wobble(0.003) },
      ]),
    states: async () => (await regressions()).map(({ state }) => state),
    edit: async (changes: object) =>
      answer(200, suite.call('PATCH', `/regressions/${(await regressions())[0].uuid}`, changes)),
    record: (start: number, end: number, oldValue: number, newValue: number) =>
      answer(
        201,
        suite.call('POST', '/field-changes', {
          ...{ machine: 'm1', test: 't', metric: 'time', old_value: oldValue, new_value: newValue },
          ...{ start_order: String(start), end_order: String(end) },
        }),
      ),
  };
}

test.each(['detected', 'staged', 'active'])('%s returns when a fix is withdrawn', async (state) => {
  const { extend, states, edit } = await makeSeries();
  await extend(14, 10);
  await extend(8, 13);
  await edit({ state });
  await extend(4, 10);
  expect(await states()).toEqual(['detected_fixed']);
  await edit({ title: 'Not a word on the fix', state: 'detected_fixed' });
  await extend(6, 13);
  expect(await states()).toEqual([state]);
  await extend(7, 10);
  expect(await states()).toEqual(['detected_fixed']);
});

test('a dip is no fix when the series comes back far worse', async () => {
  const { extend, states, edit } = await makeSeries();
  await extend(14, 10);
  await extend(8, 13);
  await edit({ state: 'active' });
  await extend(4, 10);
  await extend(6, 19);
  expect(await states()).toEqual(['active', 'detected']);
});

test('an ignored small change does not grow into a large one at its own orders', async () => {
  const { suite, extend, states, edit } = await makeSeries();
  await extend(14, 10);
  await extend(4, 10.5);
  await edit({ state: 'ignored' });
  await submitHistory(suite, 14, 20, () => [{ name: 't', time: 20 }], { query: '?on_existing_run=replace' });
  expect(await states()).toEqual(['ignored', 'detected']);
  expect((await changesOf(suite)).map((change) => Math.round(change.new_value / 10))).toEqual([2, 1]);
});

test('a dip is no fix even if someone has ignored it, and so it cannot be withdrawn', async () => {
  const { suite, extend, states, edit } = await makeSeries();
  await extend(14, 10);
  await extend(8, 13);
  await edit({ state: 'active' });
  await extend(4, 10);
  await answer(201, suite.call('POST', `/field-changes/${(await changesOf(suite))[0].uuid}/ignore`));
  await extend(6, 13);
  expect([await states(), await spansOf(suite)]).toEqual([
    ['active'],
    ['t 13-14 regression', 't 21-22 improvement'],
  ]);
});

test.each([13, 15])('a triaged excursion counts as fixed, and hides no later step to %d', async (level) => {
  const { suite, extend, states, edit } = await makeSeries();
  await extend(20, 10);
  await extend(4, 13);
  await edit({ state: 'active' });
  await extend(6, 10);
  await extend(8, level);
  expect([await states(), await spansOf(suite)]).toEqual([
    ['detected_fixed', 'detected'],
    ['t 19-20 regression', 't 29-30 regression'],
  ]);
});

test.each([
  [10, 11],
  [13, 14],
  [15, 16],
  [10, 16],
])('a small change that a person recorded at %d-%d hides no large step', async (start, end) => {
  const { suite, extend, record } = await makeSeries();
  await extend(15, 10);
  await extend(2, 15);
  await record(start, end, 10, 10.1);
  await extend(3, 15);
  expect(await spansOf(suite)).toEqual([`t ${start}-${end} regression`, 't 14-15 regression'].sort());
});

test('a triaged change stays put, and is not raised again, when a replaced run shifts its step', async () => {
  const { suite, extend, states, edit } = await makeSeries();
  await extend(14, 10);
  await extend(6, 13);
  await edit({ state: 'ignored' });
  await suite.submit(report(14, [{ name: 't', time: 10 }]), '?on_existing_run=replace');
  await extend(2, 13);
  expect([await states(), await spansOf(suite)]).toEqual([['ignored'], ['t 13-14 regression']]);
});

test('a triaged drift does not grow, and what follows it is raised once', async () => {
  const { suite, extend, states, edit } = await makeSeries();
  const drift = (order) => 1.004 ** Math.max(0, order - 12);
  await extend(40, drift);
  await edit({ state: 'not_to_be_fixed' });
  const [{ uuid, start_order, end_order }] = await changesOf(suite);
  await extend(20, drift);
  await extend(10, drift);
  expect(await changesOf(suite)).toMatchObject([
    { start_order: end_order },
    { uuid, start_order, end_order },
  ]);
  expect(await states()).toEqual(['not_to_be_fixed', 'detected']);
});
