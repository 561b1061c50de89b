import { expect, test } from '@jest/globals';
import { answer, graphqlResult, query, refusal, rest } from '../../support/client.js';
import { failure } from '../../support/graphql.js';
import { raised, spansOf, submitHistory } from '../../support/history.js';
import { SAMPLE_PROFILE, version1Profile } from '../../support/profiles.js';
import { namesOf } from '../../support/rest-pages.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

const TESTS = [
  {
    name: 't',
    time: [0.1, null, 1e-300],
    status: [0, 1],
    hash: 'ab',
    profile: version1Profile(SAMPLE_PROFILE).toString('base64'),
  },
  { name: 'bare' },
];

const remove = (suite: TestSuite, path: string) => answer(204, suite.call('DELETE', path));
const restore = (suite: TestSuite, uuid: string) => suite.call('POST', `/trash/${uuid}/restore`);

test('a replaced run is listed with who removed it, and comes back whole beside the new one', async () => {
  const suite = await makeSuite();
  const uuid = await suite.submit(
    report(1, TESTS, { run: { note: 'n', end_time: '2026-03-01T12:00:01.234Z' } }),
  );
  const read = () =>
    Promise.all(
      [`/runs/${uuid}`, `/runs/${uuid}/report`, '/tests?metric=time', '/tests?machine=m1'].map(suite.get),
    );
  const before = await read();
  const { key: token } = await answer(201, rest('POST', '/admin/api-keys', { name: 'bot', scope: 'submit' }));
  const { run_uuid: empty } = await answer(
    201,
    suite.call('POST', '/runs?on_existing_run=replace', report(1, []), { token }),
  );
  expect(await suite.all('/trash')).toEqual([
    {
      uuid,
      machine: 'm1',
      order: { rev: '1' },
      removed_at: expect.any(String),
      removed_by: 'bot',
      reason: 'replaced',
    },
  ]);
  await refusal(404, suite.call('GET', `/runs/${uuid}`));

  const restores = await Promise.all(range(2).map(() => restore(suite, uuid)));
  expect(restores.map(({ status }) => status).sort()).toEqual([200, 404]);
  expect(restores.find(({ status }) => status === 200)!.json).toEqual(before[0]);
  expect(await read()).toEqual(before);
  expect(await suite.all('/runs')).toMatchObject([{ uuid }, { uuid: empty }]);
  expect(await suite.all('/trash')).toEqual([]);
});

test('the trash is paged, restored from and emptied in GraphQL, and only through its own suite', async () => {
  const [suite, other] = [await makeSuite(), await makeSuite()];
  const uuids: string[] = [];
  for (let i = 0; i < 4; i++) uuids.push(await suite.submit(report(1), '?on_existing_run=replace'));
  const [first, second, third] = uuids;
  expect((await suite.all('/trash?limit=1')).map(({ uuid }) => uuid)).toEqual([third, second, first]);
  expect(await other.all('/trash')).toEqual([]);
  await refusal(404, restore(other, first!), 'trash');
  await refusal(404, other.call('DELETE', `/trash/${first}`));
  await refusal(404, restore(suite, 'nonsense'), 'nonsense');

  const change = `mutation ($suite: String!, $first: String!, $second: String!) {
    restoreRun(input: { suite: $suite, uuid: $first }) { run { uuid machine { name } order { value } } }
    deleteTrashedRun(input: { suite: $suite, uuid: $second }) { uuid }
  }`;
  expect(await query(change, { suite: suite.name, first, second })).toEqual({
    restoreRun: { run: { uuid: first, machine: { name: 'm1' }, order: { value: '1' } } },
    deleteTrashedRun: { uuid: second },
  });
  await failure('NOT_FOUND', graphqlResult(change, { suite: suite.name, first: second, second: first }));
  const list = `query ($name: String!) {
    suite(name: $name) { trash { totalCount nodes { uuid machineName orderFields removedAt removedBy reason } } }
  }`;
  expect((await query(list, { name: suite.name })).suite.trash).toMatchObject({
    totalCount: 1,
    nodes: [{ uuid: third, machineName: 'm1', orderFields: { rev: '1' }, reason: 'REPLACED' }],
  });
});

test('a run follows its renamed machine, and brings a deleted one back as it last was', async () => {
  const suite = await makeSuite();
  const uuids: string[] = [];
  for (const rev of range(3)) uuids.push(await suite.submit(report(rev, TESTS, { info: { os: 'old' } })));
  for (const uuid of uuids.slice(0, 2)) await remove(suite, `/runs/${uuid}`);
  await answer(200, suite.call('PATCH', '/machines/m1', { name: 'm2', info: { os: 'new' } }));
  expect(await answer(200, restore(suite, uuids[1]!))).toMatchObject({ machine: 'm2' });
  expect(await suite.all('/trash')).toMatchObject([{ machine: 'm2' }]);

  await remove(suite, '/machines/m2');
  expect(await suite.all('/trash')).toMatchObject(range(3).map(() => ({ machine: 'm2', reason: 'deleted' })));
  await answer(200, restore(suite, uuids[0]!));
  await Promise.all(uuids.slice(1).map((uuid) => answer(200, restore(suite, uuid))));
  expect((await suite.get('/machines')).items).toMatchObject([{ name: 'm2', info: { os: 'new' } }]);
  expect(await suite.all('/machines/m2/runs')).toMatchObject(uuids.map((uuid) => ({ uuid })));
  expect(namesOf(await suite.all('/tests?machine=m2&metric=time'))).toEqual(['t']);
});

test('a run whose metric was dropped or retyped waits until the suite has it again', async () => {
  const suite = await makeSuite({ metrics: [{ name: 'time' }, { name: 'size' }] });
  const define = (...metrics: object[]) =>
    answer(200, rest('PUT', `/test-suites/${suite.name}`, { ...suite.definition, metrics }));
  const uuid = await suite.submit(report(1, [{ name: 't', time: 1.5, size: 3 }]));
  await remove(suite, `/runs/${uuid}`);
  await define({ name: 'size', type: 'Status' });
  await refusal(409, restore(suite, uuid), "Real metric 'time'", "Real metric 'size'");
  await define({ name: 'size' }, { name: 'time' });
  await answer(200, restore(suite, uuid));
  expect((await suite.get(`/runs/${uuid}/samples`)).items).toMatchObject([
    { metrics: { time: 1.5, size: 3 } },
  ]);
  expect(await suite.all('/query?metric=time')).toMatchObject([{ value: 1.5 }]);
});

test('detection looks again when runs come back', async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 0, 14, (order) => [raised('t', order, 10)]);
  const late = (await suite.all('/runs')).slice(10);
  for (const { uuid } of late) await remove(suite, `/runs/${uuid}`);
  await suite.examined();
  expect(await spansOf(suite)).toEqual([]);
  for (const { uuid } of late) await answer(200, restore(suite, uuid));
  await suite.examined();
  expect(await spansOf(suite)).toEqual(['t 9-10 regression']);
});
