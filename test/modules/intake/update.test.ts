import { beforeAll, expect, test } from '@jest/globals';
import { answer, query } from '../../support/client.js';
import { SAMPLE_PROFILE, version1Profile } from '../../support/profiles.js';
import { namesOf } from '../../support/rest-pages.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

const UPDATE = '?on_existing_run=update';

const METRICS = [
  { name: 'time', status_field: 'status' },
  { name: 'memory', status_field: 'status' },
  { name: 'status', type: 'Status' },
  { name: 'size' },
  { name: 'hash', type: 'Hash' },
];

const [P, Q] = [1, 2].map((cycles) =>
  version1Profile({ ...SAMPLE_PROFILE, counters: { cycles } }).toString('base64'),
);

let common: TestSuite;
let revs = 0;

beforeAll(async () => {
  common = await makeSuite({ metrics: METRICS });
});

/** A run's samples of the test `t`. */
async function samplesOf(uuid: string) {
  const samples = await common.all(`/runs/${uuid}/samples`);
  return samples
    .filter(({ test }) => test === 't')
    .map(({ metrics, has_profile }) => ({ ...metrics, ...(has_profile && { profile: true }) }));
}

const valuesOf = async (suite: TestSuite, metric: string) =>
  (await suite.all(`/query?metric=${metric}&sort=test&limit=10000`)).map(
    ({ test, value }) => `${test}=${value}`,
  );

test.each<[string, object, object, object[], object[]]>([
  ['another metric takes nothing', { time: 1 }, { size: 3 }, [{ time: 1 }], []],
  [
    'a metric takes its status and its samples',
    { time: [8, 9], status: 1, size: 3 },
    { time: 1 },
    [{ size: 3 }],
    [
      { time: 8, status: 1 },
      { time: 9, status: 1 },
    ],
  ],
  ['values take an old failure that had none', { status: 1 }, { time: 1 }, [], [{ status: 1 }]],
  [
    'a shared status goes both ways',
    { time: [8, 9], memory: 5, status: 1 },
    { time: 1, status: 0 },
    [{ memory: 5, status: 1 }],
    [
      { time: 8, status: 1 },
      { time: 9, status: 1 },
    ],
  ],
  [
    'a failed value leaves the other metrics of its status',
    { time: 1, memory: 5 },
    { time: 9, status: 1 },
    [{ memory: 5 }],
    [{ time: 1 }],
  ],
  [
    'a failure alone takes all that it judges',
    { time: 1, memory: 5, size: 3 },
    { status: 1 },
    [{ size: 3 }],
    [{ time: 1, memory: 5 }],
  ],
  [
    'a pass alone un-fails nothing',
    { time: 9, status: 1 },
    { size: 3, status: 0 },
    [{ time: 9, status: 1 }],
    [],
  ],
  ['a value that was not measured takes nothing', { time: 1 }, { time: null }, [{ time: 1 }], []],
  [
    'samples close up',
    { time: [1, 2], size: [null, null, 3] },
    { time: 1 },
    [{ size: 3 }],
    [{ time: 1 }, { time: 2 }],
  ],
  [
    'the same hash stays with its values',
    { time: 1, hash: 'a' },
    { size: 3, hash: 'a' },
    [{ time: 1, hash: 'a' }],
    [],
  ],
  [
    'the same hash goes with its values',
    { time: 1, hash: 'a' },
    { time: 2, hash: 'a' },
    [],
    [{ time: 1, hash: 'a' }],
  ],
  ['another hash takes the old one', { time: 1, hash: 'a' }, { hash: 'b' }, [{ time: 1 }], [{ hash: 'a' }]],
  [
    'a profile stays with any value',
    { time: 1, size: 3, profile: P },
    { size: 4 },
    [{ time: 1, profile: true }],
    [{ size: 3 }],
  ],
  [
    'a profile goes with the last value',
    { time: 1, profile: P },
    { time: 2 },
    [],
    [{ time: 1, profile: true }],
  ],
  [
    'a profile takes the old one',
    { time: 1, size: 3, profile: P },
    { time: 2, profile: Q },
    [{ size: 3 }],
    [{ time: 1, profile: true }],
  ],
])('%s', async (_name, old, newer, kept, taken) => {
  const rev = String(++revs);
  const uuid = await common.submit(
    report(rev, [
      { name: 't', ...old },
      { name: 'other', time: 1 },
    ]),
  );
  await common.submit(report(rev, [{ name: 't', ...newer }]), UPDATE);
  expect(await samplesOf(uuid)).toEqual(kept);

  const trashed = (await common.all('/trash')).filter(({ order }) => order.rev === rev);
  expect(trashed).toMatchObject(taken.length > 0 ? [{ reason: 'superseded' }] : []);
  for (const part of trashed) {
    await answer(200, common.call('POST', `/trash/${part.uuid}/restore`));
    expect(await samplesOf(part.uuid)).toEqual(taken);
  }
});

test('a run that loses everything goes to the trash as it is, and an empty report takes nothing', async () => {
  const suite = await makeSuite();
  const tests = (time: number) => range(2001).map((i) => ({ name: `t${i}`, time }));
  const first = await suite.submit(report(1, tests(1)), `${UPDATE}&detect=false`);
  const empty = await suite.submit(report(1, []), `${UPDATE}&detect=false`);
  expect(await suite.all('/trash')).toEqual([]);

  const { submitRun } = await query(
    `mutation ($suite: String!, $report: JSON!) {
      submitRun(input: { suite: $suite, report: $report, onExistingRun: UPDATE, detect: false }) { run { uuid } }
    }`,
    { suite: suite.name, report: report(1, tests(2)) },
  );
  expect(await suite.all('/runs')).toMatchObject([{ uuid: empty }, submitRun.run]);
  expect(await suite.all('/trash')).toMatchObject([{ uuid: first, reason: 'superseded' }]);
});

test('shards that are each sent twice at once leave one value of each test', async () => {
  const suite = await makeSuite();
  const shard = (i: number) => report(1, [{ name: `t${i % 8}`, time: i % 8, profile: P }]);
  await Promise.all(range(16).map((i) => suite.submit(shard(i), UPDATE)));
  expect(await valuesOf(suite, 'time')).toEqual(range(8).map((i) => `t${i}=${i}`));
  expect([(await suite.all('/runs')).length, (await suite.all('/trash')).length]).toEqual([8, 8]);

  await suite.submit(
    report(
      1,
      range(7).map((i) => ({ name: `t${i}`, status: 1 })),
    ),
    UPDATE,
  );
  expect(await valuesOf(suite, 'time')).toEqual(['t7=7']);
  expect(namesOf(await suite.all('/tests?metric=time'))).toEqual(['t7']);
});

test('a late repeat with an idempotency key supersedes nothing', async () => {
  const suite = await makeSuite();
  const send = () =>
    answer(201, suite.call('POST', `/runs${UPDATE}`, report(1), { headers: { 'idempotency-key': 'once' } }));
  const first = await send();
  await suite.submit(report(1, [{ name: 't', time: 2 }]), UPDATE);
  expect(await send()).toEqual(first);
  expect(await valuesOf(suite, 'time')).toEqual(['t=2']);
});

test('trends and field changes follow the values, also when the newer run goes again', async () => {
  const suite = await makeSuite();
  const send = (tests: object[]) => suite.submit(report(1, tests), `${UPDATE}&detect=false`);
  const trend = async () =>
    (await answer(200, suite.call('POST', '/trends', { metric: 'time' }))).items.map(({ value }: any) =>
      Math.round(value),
    );
  await suite.submit(report(0, []), '?detect=false');
  const old = await send([
    { name: 'a', time: 2 },
    { name: 'b', time: 8 },
  ]);
  for (const name of ['a', 'b']) {
    const change = {
      machine: 'm1',
      test: name,
      metric: 'time',
      old_value: 1,
      new_value: 2,
      start_order: '0',
      end_order: '1',
      run_uuid: old,
    };
    await answer(201, suite.call('POST', '/field-changes', change));
  }
  const runsOfChanges = async () =>
    Object.fromEntries((await suite.all('/field-changes')).map(({ test, run_uuid }) => [test, run_uuid]));
  expect(await trend()).toEqual([4]);

  const newer = await send([{ name: 'a', time: 32 }]);
  expect(await runsOfChanges()).toEqual({ a: newer, b: old });
  await answer(204, suite.call('DELETE', `/runs/${newer}`));
  expect(await trend()).toEqual([8]);
  await answer(200, suite.call('POST', `/trash/${newer}/restore`));
  expect([await trend(), await runsOfChanges()]).toEqual([[16], { a: newer, b: old }]);
});
