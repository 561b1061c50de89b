import { expect, test } from '@jest/globals';
import { answer, http, refusal, rest } from '../../support/client.js';
import { makeSuite } from '../../support/suite.js';
import { testsIn, triageSuite, UNKNOWN } from './support.js';

test('a field change is recorded, and found at its Location', async () => {
  const { suite, body, run } = await triageSuite(['a']);
  const response = await suite.call('POST', '/field-changes', { ...body, old_value: 0.1, run_uuid: run });
  const change = await answer(201, response);
  expect(change).toEqual({
    ...body,
    old_value: 0.1,
    created_at: expect.any(String),
    run_uuid: run,
    direction: 'regression',
    uuid: expect.any(String),
  });
  expect(await answer(200, http('GET', response.headers.get('location')!))).toEqual(change);
  await refusal(404, (await makeSuite()).call('GET', `/field-changes/${change.uuid}`), change.uuid);
  await refusal(404, suite.call('GET', '/field-changes/nonsense'), 'nonsense');
});

test("the direction follows the metric's bigger_is_better", async () => {
  const { record } = await triageSuite(['a']);
  const directions = [];
  for (const metric of ['time', 'score'])
    for (const new_value of [3, -1, 2]) directions.push((await record({ metric, new_value })).direction);
  expect(directions).toEqual(['regression', 'improvement', 'none', 'improvement', 'regression', 'none']);
});

test('a bad field change is refused by name', async () => {
  const { suite, body } = await triageSuite(['a']);
  const post = (fields) => suite.call('POST', '/field-changes', { ...body, ...fields });
  for (const field of ['machine', 'test', 'start_order', 'end_order', 'run_uuid'])
    await refusal(404, post({ [field]: 'zz' }), 'zz');
  await refusal(400, post({ metric: 'zz' }), 'zz', 'score');
  await refusal(422, post({ old_value: '1', new_value: null, extra: 1 }), 'old_value', 'new_value', 'extra');
  expect(await suite.all('/field-changes')).toHaveLength(1);
});

test('field changes are listed newest first, by status and by series', async () => {
  const { suite, changes, record, open } = await triageSuite();
  await record({ test: 'c', machine: 'm2', metric: 'size' });
  await answer(201, suite.call('POST', `/field-changes/${changes[0]}/ignore`));
  await open([changes[1]!]);
  const lists = {
    'limit=1': ['c', 'c'],
    'status=all&limit=3': ['c', 'c', 'b', 'a'],
    'status=ignored': ['a'],
    'status=assigned': ['b'],
    'status=all&machine=m1': ['c', 'b', 'a'],
    'status=all&test=b': ['b'],
    'metric=size': ['c'],
    'field=size&machine=m1': [],
    'machine=zz': [],
    'test=zz': [],
  };
  for (const [query, tests] of Object.entries(lists)) {
    expect([query, testsIn(await suite.all(`/field-changes?${query}`))]).toEqual([query, tests]);
  }
  await refusal(400, suite.call('GET', '/field-changes?metric=zz'), 'zz');
  await refusal(422, suite.call('GET', '/field-changes?status=zz'), 'zz', 'unassigned');
});

test('of several who ignore a change at once, one succeeds, and it can be undone once', async () => {
  const { suite, changes } = await triageSuite(['a']);
  const path = `/field-changes/${changes[0]}/ignore`;
  const statuses = async (method) =>
    (await Promise.all([1, 2, 3].map(() => suite.call(method, path)))).map(({ status }) => status).sort();
  expect(await statuses('POST')).toEqual([201, 409, 409]);
  expect(await statuses('DELETE')).toEqual([204, 404, 404]);
  await refusal(404, suite.call('POST', `/field-changes/${UNKNOWN}/ignore`), UNKNOWN);
});

test('field changes outlive their run but not their machine, and hold their metric in the suite', async () => {
  const { suite, run, changes, record, open } = await triageSuite(['a']);
  const other = await record({ machine: 'm2', metric: 'size' });
  const { uuid } = await open([changes[0]!, other.uuid]);
  const metrics = suite.definition.metrics.filter(({ name }) => name !== 'size');
  await refusal(409, rest('PUT', `/test-suites/${suite.name}`, { ...suite.definition, metrics }), 'size');

  await answer(204, suite.call('DELETE', `/runs/${run}`));
  await answer(204, suite.call('DELETE', '/machines/m2'));
  expect((await suite.get(`/regressions/${uuid}`)).indicators).toMatchObject([
    { machine: 'm1', run_uuid: null },
  ]);
  await answer(204, rest('DELETE', `/test-suites/${suite.name}?confirm=true`));
});
