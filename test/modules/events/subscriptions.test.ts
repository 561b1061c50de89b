import { finished } from 'node:stream/promises';
import { expect, test } from '@jest/globals';
import { answer, graphqlResult, rest } from '../../support/client.js';
import { failure } from '../../support/graphql.js';
import { makeSuite, makeToken, range, report } from '../../support/suite.js';
import { regress, runsOf, subscribe } from './support.js';

test.each(['GET', 'POST'])("%s streams one suite's runs, each read afresh", async (method) => {
  const [suite, other] = [await makeSuite(), await makeSuite()];
  const stream = await subscribe(runsOf(suite, 'uuid suite { runs { totalCount } }'), {}, method);
  expect(stream.response.headers['content-type']).toBe('text/event-stream');
  expect(stream.response.headers['content-encoding']).toBeUndefined();

  await other.submit(report('1'));
  for (const totalCount of [1, 2]) {
    const uuid = await suite.submit(report(totalCount));
    expect(await stream.next()).toEqual({
      data: { runSubmitted: { uuid, suite: { runs: { totalCount } } } },
    });
  }
  stream.hangUp();
});

test('a regression is sent when it is detected and when it is triaged', async () => {
  const suite = await makeSuite();
  const stream = await subscribe(`subscription { regressionChanged(suite: "${suite.name}") { uuid state } }`);
  await regress(suite);
  await suite.examined();
  const { uuid, state } = (await stream.next()).data.regressionChanged;
  expect(state).toBe('DETECTED');

  await answer(200, suite.call('PATCH', `/regressions/${uuid}`, { state: 'active' }));
  expect((await stream.next()).data.regressionChanged).toEqual({ uuid, state: 'ACTIVE' });
  stream.hangUp();
});

test('a stream ends at the first event after its key is revoked', async () => {
  const [suite, token] = [await makeSuite(), await makeToken('read')];
  const stream = await subscribe(runsOf(suite), { token });
  await rest('DELETE', `/admin/api-keys/${token.slice(0, 8)}`);
  await suite.submit(report('1'));
  const result = await stream.next();
  await failure('UNAUTHORIZED', result, 'revoked');
  expect(result.data).toBeUndefined();
  expect(await stream.next()).toBe('complete');
});

test.each([
  ['NOT_FOUND', 'none', runsOf({ name: 'none' })],
  [
    'VALIDATION_ERROR',
    'depth',
    runsOf({ name: 'nts' }, `${'suite { run(uuid: "") {'.repeat(10)} id ${'} }'.repeat(10)}`),
  ],
  ['VALIDATION_ERROR', 'cost', runsOf({ name: 'nts' }, 'suite { runs(first: 500) { nodes { report } } }')],
])('a subscription is refused with %s (%s)', async (code, word, query) => {
  const stream = await subscribe(query);
  await failure(code, stream.next(), word);
  expect(await stream.next()).toBe('complete');
});

test('a client that takes only JSON is told what to accept', async () => {
  const result = graphqlResult(runsOf({ name: 'nts' }), {}, { headers: { accept: 'application/json' } });
  await failure('VALIDATION_ERROR', result, 'text/event-stream');
});

test('a client that does not read is dropped', async () => {
  const suite = await makeSuite();
  const copies = range(40).map((i) => `p${i}: parameters`);
  const idle = await subscribe(runsOf(suite, copies.join(' ')));
  const reader = await subscribe(runsOf(suite));
  for (const rev of range(12)) {
    await suite.submit(report(rev, [], { run: { note: 'x'.repeat(60_000) } }));
    await reader.next();
  }
  await expect(finished(idle.response.resume())).rejects.toThrow('aborted');
  reader.hangUp();
});

test('triageChanged tells of what no regression shows: a field change that is recorded or ignored', async () => {
  const suite = await makeSuite();
  await suite.submit(report('1'));
  const stream = await subscribe(
    `subscription { triageChanged(suite: "${suite.name}") { fieldChanges { totalCount } } }`,
  );
  const unassigned = async () => (await stream.next()).data.triageChanged.fieldChanges.totalCount;
  const change = {
    machine: 'm1',
    test: 't',
    metric: 'time',
    old_value: 1,
    new_value: 2,
    start_order: '1',
    end_order: '1',
  };
  const { uuid } = await answer(201, suite.call('POST', '/field-changes', change));
  expect(await unassigned()).toBe(1);
  await suite.call('POST', `/field-changes/${uuid}/ignore`);
  expect(await unassigned()).toBe(0);
  stream.hangUp();
});
