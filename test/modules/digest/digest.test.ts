import { expect, test } from '@jest/globals';
import { answer, graphqlResult, refusal } from '../../support/client.js';
import { raised, submitHistory } from '../../support/history.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

const hoursAgo = (hours: number) => new Date(Date.now() - hours * 3_600_000).toISOString();

const submitAt = (
  suite: TestSuite,
  hours: number,
  rev: unknown,
  tests?: unknown[],
  machine = 'm1',
  rest = {},
) =>
  suite.submit(
    { ...report(rev, tests, { machine, run: { start_time: hoursAgo(hours) } }), ...rest },
    '?on_existing_run=create',
  );

const statuses = (byName: Record<string, number>) =>
  Object.entries(byName).map(([name, status]) => ({ name, time: [1, 1], status: [0, status] }));

const ON_BRANCH = { commit: { branch: 'topic', ancestors: ['1'] } };

test('regressions are new, older or fixed by the period, and the worst come first', async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 0, 16, (order) => [
    raised('mild', order, 10),
    { name: 'severe', size: order < 12 ? 100 : 300 },
    { name: 'noise', size: order < 13 ? 100 : 900 },
    { name: 'better', size: order < 14 ? 100 : 50 },
  ]);
  const [noise, severe, mild] = await suite.all('/regressions?sort=-impact');
  const setState = ({ uuid }: { uuid: string }, state: string) =>
    answer(200, suite.call('PATCH', `/regressions/${uuid}`, { state }));
  await setState(noise, 'ignored');
  expect(await suite.get('/digest')).toMatchObject({
    run_count: 0,
    opened: { total: 2, items: [{ uuid: severe.uuid, worst_ratio: 3 }, { uuid: mild.uuid }] },
    still_open: { total: 0, items: [] },
    improvements: { total: 1, items: [{ test: 'better' }] },
  });

  const since = () =>
    suite.get(`/regressions/${severe.uuid}`).then(({ updated_at }) => `/digest?after_time=${updated_at}`);
  await setState(severe, 'active');
  const beforeFix = await since();
  await setState(severe, 'detected_fixed');
  const afterFix = await since();
  await setState(severe, 'fixed');
  expect(await suite.get(beforeFix)).toMatchObject({
    opened: { total: 0 },
    still_open: { total: 1, items: [{ uuid: mild.uuid }] },
    fixed: { total: 1, items: [{ uuid: severe.uuid }] },
    improvements: { total: 0 },
  });
  expect(await suite.get('/digest')).toMatchObject({ opened: { total: 2 }, already_closed: 1 });
  expect((await suite.get(afterFix)).fixed.total).toBe(0);
  await refusal(400, suite.call('GET', '/digest?after_time=yesterday'), 'ISO 8601');
});

test("a branch's changes and regressions are left out", async () => {
  const suite = await makeSuite();
  await submitAt(suite, 2, '1');
  await submitAt(suite, 1, '2', undefined, 'm1', ON_BRANCH);
  const change = { machine: 'm1', test: 't', metric: 'time', start_order: '1', end_order: '2', old_value: 2 };
  const record = (value: number) =>
    answer(201, suite.call('POST', '/field-changes', { ...change, new_value: value }));
  await record(1);
  await answer(201, suite.call('POST', '/regressions', { field_change_uuids: [(await record(3)).uuid] }));
  expect(await suite.get('/digest')).toMatchObject({
    run_count: 1,
    opened: { total: 0 },
    improvements: { total: 0 },
  });
});

test('a test is newly failing if it began to fail in the period and still does, whichever shard has it', async () => {
  const suite = await makeSuite();
  await submitAt(
    suite,
    90,
    '1',
    statuses({ broken: 0, old: 0, again: 1, mended: 0, seldom: 0, seldomOld: 1, shelved: 0 }),
  );
  for (const i of range(9)) await submitAt(suite, 80 - i, 2 + i, statuses({ old: 1 }));
  await submitAt(suite, 9, '11', statuses({ broken: 0, old: 1, again: 0, mended: 1 }));
  const first = await submitAt(
    suite,
    8,
    '12',
    statuses({ broken: 1, old: 1, again: 1, mended: 1, shelved: 1 }),
  );
  await submitAt(suite, 7, '13', statuses({ seldom: 1, seldomOld: 1, born: 1 }));
  await submitAt(suite, 6, '14', statuses({ broken: 1, old: 1, mended: 0 }));
  await submitAt(suite, 5, '15', statuses({ broken: 0, mended: 1 }), 'm1', ON_BRANCH);
  await submitAt(suite, 4, '0', statuses({ broken: 0, mended: 1 }));
  await answer(200, suite.call('PATCH', '/tests/shelved', { archived: true }));

  expect((await suite.get('/digest')).newly_failing).toEqual({
    total: 4,
    items: [
      expect.objectContaining({ test: 'seldom', order: '13', last_passed: '1' }),
      expect.objectContaining({ test: 'again', order: '12', last_passed: '11' }),
      { test: 'broken', machine: 'm1', run_uuid: first, order: '12', last_passed: '11' },
      expect.objectContaining({ test: 'born', order: '13', last_passed: null }),
    ],
  });
});

test('a list has 20 items at most, and counts them all', async () => {
  const suite = await makeSuite();
  await submitAt(
    suite,
    1,
    '1',
    range(25).map((i) => ({ name: `t${i}`, status: 'FAIL' })),
  );
  const { data } = await graphqlResult(`{ suite(name: "${suite.name}") { digest {
    newlyFailing { total items { test { name } run { machine { name } } lastPassed { value } } } } } }`);
  const { total, items } = data.suite.digest.newlyFailing;
  expect([total, items.length]).toEqual([25, 20]);
  expect(items[0]).toEqual({ test: { name: 't0' }, run: { machine: { name: 'm1' } }, lastPassed: null });
});

test('a machine is silent by its own gaps, which shards, branches and empty runs do not change', async () => {
  const suite = await makeSuite();
  for (const i of range(7)) {
    await submitAt(suite, 24 * (16 - i), i, undefined, 'stopped');
    await submitAt(suite, 24 * 7 * (7 - i), i, undefined, 'weekly');
    for (const shard of range(3))
      await submitAt(suite, 24 * (7 - i) - shard / 60, i, [{ name: `t${shard}`, time: 1 }], 'sharded');
    await submitAt(suite, 100 - i / 1000, i, undefined, 'imported');
  }
  await submitAt(suite, 1, '8', [], 'stopped');
  await submitAt(suite, 1, '9', undefined, 'stopped', ON_BRANCH);
  expect(await suite.get('/digest?after_time=' + hoursAgo(48))).toMatchObject({
    silent_machines: {
      total: 1,
      items: [{ machine: 'stopped', usual_gap_seconds: expect.closeTo(86_400, -2) }],
    },
    analysis: { unjudged_machines: 1 },
  });
});

test('it says how many runs have not been examined', async () => {
  const suite = await makeSuite();
  await suite.submit(report('1'), '?detect=false');
  expect((await suite.get('/digest')).analysis).toMatchObject({
    pending: 0,
    last_error: null,
    skipped_runs: 1,
  });
  await answer(202, suite.call('POST', '/analysis'));
  expect((await suite.get('/digest')).analysis.skipped_runs).toBe(0);
});
