import { expect, test } from '@jest/globals';
import { answer } from '../../support/client.js';
import { changesOf, raised, regressionsOf, spansOf, submitHistory } from '../../support/history.js';
import { makeSuite, report, type TestSuite } from '../../support/suite.js';

async function move(suite: TestSuite, branch: string | null, ...values: number[]) {
  for (const value of values) await answer(200, suite.call('POST', `/orders/${value}/move`, { branch }));
  await suite.examined();
}

test('a slow branch raises nothing until it joins the main line', async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 0, 10, (order) => [raised('t', order, 10)]);
  for (const order of [10, 11])
    await suite.submit({ ...report(order, [raised('t', order, 10)]), commit: { branch: 'topic' } });
  await answer(202, suite.call('POST', '/analysis'));
  await suite.examined();
  expect(await spansOf(suite)).toEqual([]);
  await move(suite, null, 10, 11);
  expect(await spansOf(suite)).toEqual(['t 9-10 regression']);
});

test('moving stray commits away withdraws a false regression, and puts the blame for a real one right', async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 0, 20, (order) => [raised('real', order, 10), raised('false', order, 18)]);
  const real = (await changesOf(suite)).find((change) => change.test === 'real');
  expect(await regressionsOf(suite)).toEqual(['detected real', 'detected false']);
  await move(suite, 'stray', 19, 10, 18);
  expect(await changesOf(suite)).toMatchObject([{ uuid: real.uuid, start_order: '9', end_order: '11' }]);
  expect(await regressionsOf(suite)).toEqual(['detected real']);
});

test('an ignored change at a stray commit stays, and hides no real one', async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 0, 12, (order) => [raised('t', order, 10)]);
  const [stray] = await changesOf(suite);
  await answer(201, suite.call('POST', `/field-changes/${stray.uuid}/ignore`));
  await move(suite, 'stray', 10, 11);
  await submitHistory(suite, 12, 14, (order) => [raised('t', order, 10)]);
  expect(await spansOf(suite)).toEqual(['t 9-10 regression', 't 9-12 regression']);
  expect(await regressionsOf(suite)).toContain('detected t');
});

test("a change names the shard that measured it, and not a later job's run", async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 0, 10, (order) => [raised('t', order, 10)]);
  const uuid = await suite.submit(report(10, [raised('t', 10, 10)]), '?detect=false');
  await submitHistory(suite, 10, 11, () => [{ name: 't', time: 1 }], { query: '?on_existing_run=update' });
  expect(await changesOf(suite)).toMatchObject([{ metric: 'size', run_uuid: uuid }]);
});
