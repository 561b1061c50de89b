import { expect, test } from '@jest/globals';
import { answer, query, refusal } from '../../support/client.js';
import { changesOf, raised, regressionsOf, submitHistory } from '../../support/history.js';
import { namesOf } from '../../support/rest-pages.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

const merge = (suite: TestSuite, source: unknown = 'm0', name = 'm1') =>
  suite.call('POST', `/machines/${name}/merge`, { source });

test('a machine takes over the runs, tests, trash and missing info of another, which is deleted', async () => {
  const suite = await makeSuite();
  const old = { machine: 'm0', info: { os: 'old', cpu: 'arm' } };
  await suite.submit(report(1, [{ name: 't', size: 4 }], { info: { os: 'new' } }));
  await suite.submit(report(1, [{ name: 't', size: 9, score: 1 }], old));
  const trashed = await suite.submit(report(2, [{ name: 'u', size: 2 }], old));
  await answer(204, suite.call('DELETE', `/runs/${trashed}`));
  const trend = async () =>
    (await answer(200, suite.call('POST', '/trends', { metric: 'size' }))).items.map(({ value }) =>
      Math.round(value),
    );
  expect(await trend()).toEqual([9, 4]);

  await refusal(400, merge(suite, 'm1'), 'itself');
  await refusal(404, merge(suite, 'm2'), "'m2'");
  await refusal(404, merge(suite, 'm0', 'm2'), "'m2'");
  await refusal(422, merge(suite, null), 'source');
  const machine = { name: 'm1', info: { os: 'new', cpu: 'arm' } };
  expect(await answer(200, merge(suite))).toEqual(machine);
  expect((await suite.get('/machines')).items).toEqual([machine]);
  expect(namesOf(await suite.all('/tests?machine=m1&metric=score'))).toEqual(['t']);
  expect(await suite.all('/query?metric=size&machine=m1&sort=test')).toHaveLength(2);

  await answer(200, suite.call('POST', `/trash/${trashed}/restore`));
  expect(await trend()).toEqual([6, 2]);
  expect(await suite.all('/machines/m1/runs')).toHaveLength(3);
});

test('a step is found where the histories meet', async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 0, 11, (i) => [raised('t', i, 11)], { machine: 'm0' });
  await submitHistory(suite, 11, 13, (i) => [raised('t', i, 11)]);
  const { mergeMachines } = await query(`mutation {
    mergeMachines(input: { suite: "${suite.name}", name: "m1", source: "m0" }) { machine { name } deletedId } }`);
  expect(mergeMachines).toEqual({ machine: { name: 'm1' }, deletedId: expect.any(String) });
  await suite.examined();
  expect(await changesOf(suite)).toMatchObject([{ machine: 'm1', start_order: '10', end_order: '11' }]);
});

test('a triaged step that both machines have is one field change, and the others move', async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 0, 12, (i) => [raised('t', i, 11), raised('u', i, 11)], { machine: 'm0' });
  await submitHistory(suite, 0, 12, (i) => [raised('t', i, 11)]);
  const [{ uuid }] = await suite.all('/regressions');
  await answer(200, suite.call('PATCH', `/regressions/${uuid}`, { state: 'active' }));
  await answer(200, merge(suite));
  await suite.examined();
  expect(await regressionsOf(suite)).toEqual(['active t,u']);
  expect(await changesOf(suite)).toMatchObject([{ machine: 'm1' }, { machine: 'm1' }]);
});

test('a submission that comes meanwhile is moved, or makes the machine anew', async () => {
  const suite = await makeSuite();
  const send = (i: number) => suite.submit(report(i, undefined, { machine: `m${i % 2}` }));
  await Promise.all(range(2).map(send));
  await Promise.all([...[2, 3, 4].map(send), answer(200, merge(suite)), ...[5, 6, 7].map(send)]);
  await send(8);
  await answer(200, merge(suite));
  await suite.examined();
  expect(await suite.all('/query?metric=time&machine=m1&sort=test')).toHaveLength(9);
});
