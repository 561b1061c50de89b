import { expect, test } from '@jest/globals';
import { answer, query, refusal, rest } from '../../support/client.js';
import { changesOf, raised, regressionsOf, spansOf, submitHistory } from '../../support/history.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

const remove = (suite: TestSuite, path: string) => answer(204, suite.call('DELETE', path));
const restore = (suite: TestSuite, uuid: string) => suite.call('POST', `/trash/${uuid}/restore`);
const valuesOf = async (suite: TestSuite, filter = '') =>
  (await suite.all(`/orders${filter}`)).map(({ fields }) => fields.rev);

const onBranch = (rev: unknown, branch: string, ...ancestors: string[]) => ({
  ...report(rev),
  commit: { branch, ancestors, subject: 'Go faster', author: 'A name', time: '2026-03-02T08:00:00Z' },
});

test('a deleted order comes back as it last was, with any run of it', async () => {
  const suite = await makeSuite();
  for (const rev of ['x', 'z']) await suite.submit(report(rev));
  const early = await suite.submit(report('y'));
  const late = await suite.submit(report('y', undefined, { machine: 'm2' }));
  await suite.submit(report('last'));
  await remove(suite, `/runs/${early}`);
  await answer(200, suite.call('PATCH', '/orders/y', { tag: 'v1', note: 'n' }));
  const before = await suite.get('/orders/y');

  await remove(suite, '/orders/y');
  await refusal(404, suite.call('DELETE', '/orders/y'), "'y'");
  expect(await valuesOf(suite)).toEqual(['x', 'z', 'last']);
  expect(await suite.all('/tests?machine=m2')).toEqual([]);
  expect(await suite.all('/trash')).toMatchObject([
    { uuid: late, order: { rev: 'y' }, reason: 'deleted' },
    { uuid: early },
  ]);

  await answer(200, restore(suite, early));
  expect(await suite.get('/orders/y')).toEqual(before);
  await answer(200, suite.call('PATCH', '/orders/y', { order_position: 7 }));
  await answer(200, restore(suite, late));
  expect(await valuesOf(suite)).toEqual(['x', 'z', 'last', 'y']);
  expect(await suite.all('/runs?order=y')).toHaveLength(2);
});

test('a run joins an order that was made again, and waits while the order fields differ', async () => {
  const suite = await makeSuite();
  const define = (changes = {}) =>
    answer(200, rest('PUT', `/test-suites/${suite.name}`, { ...suite.definition, ...changes }));
  const uuid = await suite.submit(report(1));
  await remove(suite, '/orders/1');
  await define({ run_fields: [{ name: 'build', order: true }] });
  await refusal(409, restore(suite, uuid), 'order fields ["rev"]');
  await define();
  await answer(201, suite.call('POST', '/orders', { rev: '1', tag: 'new' }));
  await answer(200, restore(suite, uuid));
  expect(await suite.all('/orders')).toMatchObject([{ tag: 'new' }]);
});

test('a deleted branch takes only its own orders, and comes back with its runs', async () => {
  const suite = await makeSuite();
  for (const rev of [1, 2]) await suite.submit(report(rev));
  await suite.submit(onBranch('other', 'kept', '2'));
  const uuids = [
    await suite.submit(onBranch('dropped', 'fix/a', '1')),
    await suite.submit(onBranch('head', 'fix/a', '1')),
  ];
  const read = () => Promise.all(['/branches', '/orders?branch=fix%2Fa', '/orders/dropped'].map(suite.get));
  const before = await read();

  await remove(suite, '/branches/fix%2Fa');
  await refusal(404, suite.call('DELETE', '/branches/fix/a'), 'fix/a');
  await refusal(404, suite.call('DELETE', '/branches/main'), 'main');
  expect([await valuesOf(suite), await suite.all('/branches')]).toMatchObject([
    ['1', '2'],
    [{ name: 'kept' }],
  ]);
  for (const uuid of uuids.toReversed()) await answer(200, restore(suite, uuid));
  expect(await read()).toEqual(before);

  const variables = { suite: suite.name };
  const ids = await query(
    'query ($suite: String!) { suite(name: $suite) { a: order(value: "other") { id } b: order(value: "2") { id } } }',
    variables,
  );
  const deletion = `mutation ($suite: String!) {
    deleteBranch(input: { suite: $suite, name: "kept" }) { deletedOrderIds }
    deleteOrder(input: { suite: $suite, value: "2" }) { deletedId }
  }`;
  expect(await query(deletion, variables)).toEqual({
    deleteBranch: { deletedOrderIds: [ids.suite.a.id] },
    deleteOrder: { deletedId: ids.suite.b.id },
  });
});

test('what people have triaged moves to the neighbouring orders, and the rest is found again', async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 0, 16, (order) => [raised('ignored', order, 10), raised('open', order, 10)]);
  const { uuid } = (await changesOf(suite)).find(({ test }) => test === 'ignored');
  await answer(201, suite.call('POST', `/field-changes/${uuid}/ignore`));
  for (const rev of [9, 10]) await remove(suite, `/orders/${rev}`);
  await suite.examined();
  expect(await spansOf(suite)).toEqual(['ignored 8-11 regression', 'open 8-11 regression']);
  expect(await suite.all('/field-changes?status=ignored')).toMatchObject([{ uuid }]);

  for (const rev of range(5)) await remove(suite, `/orders/${15 - rev}`);
  await suite.examined();
  expect(await spansOf(suite)).toEqual(['ignored 8-8 regression']);
});

test("a person's change on a deleted branch stays, and spans nothing of the main line", async () => {
  const suite = await makeSuite();
  for (const rev of [1, 2, 4]) await suite.submit(report(rev));
  await suite.submit(onBranch(3, 'topic', '2', '1'));
  const change = {
    machine: 'm1',
    test: 't',
    metric: 'time',
    old_value: 1,
    new_value: 2,
    start_order: '1',
    end_order: '3',
  };
  const { uuid } = await answer(201, suite.call('POST', '/field-changes', change));
  await answer(201, suite.call('POST', '/regressions', { field_change_uuids: [uuid], state: 'active' }));
  await remove(suite, '/branches/topic');
  expect([await spansOf(suite), await regressionsOf(suite)]).toEqual([['t 1-1 regression'], ['active t']]);
});

test('submissions that race with the deletion of their order are each stored or in the trash', async () => {
  const suite = await makeSuite();
  const first = await suite.submit(report(1));
  const send = (i: number) =>
    suite.submit(report(1, undefined, { machine: `m${i % 3}` }), '?on_existing_run=update');
  const [uuids] = await Promise.all([Promise.all(range(6).map(send)), remove(suite, '/orders/1')]);
  for (const { uuid } of await suite.all('/trash')) await answer(200, restore(suite, uuid));
  expect((await suite.all('/runs')).map(({ uuid }) => uuid).sort()).toEqual([first, ...uuids].sort());
});
