import { beforeAll, expect, test } from '@jest/globals';
import { answer, query, refusal } from '../../support/client.js';
import { commitReport, hashOf, lineTo } from '../../support/commits.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

let suite: TestSuite;
const runs: string[] = [];

beforeAll(async () => {
  suite = await makeSuite();
  const submit = async (...args: Parameters<typeof commitReport>) =>
    runs.push(await suite.submit(commitReport(...args), '?detect=false'));
  for (const i of range(20)) {
    const time = 10 + 0.02 * Math.sin(i * i);
    await submit(i, i, undefined, [
      { name: 'sped up', size: i < 10 ? 100 : 50 },
      ...(i <= 9 ? [{ name: 'ten back', time }] : []),
      ...(i <= 8 ? [{ name: 'eleven back', time }] : []),
      { name: 'flaky', time, status: Number(i === 19) },
      ...(i < 19
        ? [
            { name: 'skipped', time },
            { name: 'long broken', status: 1 },
          ]
        : []),
    ]);
  }
  await submit(20, 20, undefined, [], 'other');
  await submit('a', 8, { branch: 'topic', ancestors: lineTo(7) }, [{ name: 'sped up', size: 200 }]);
  await submit('rival', 9, { branch: 'rival', ancestors: lineTo(7) }, [{ name: 'ten back', time: 30 }]);
  await submit('b', 30, { branch: 'topic', ancestors: [hashOf('a'), ...lineTo(7)] }, []);
});

const ask = (baseline: object, tests: object[], metric = 'time') =>
  suite.call('POST', '/compare', { metric, baseline, candidate: { report: report('new', tests) } });

async function verdicts(...args: Parameters<typeof ask>) {
  const { items } = await answer(200, ask(...args));
  return Object.fromEntries(items.map((item: any) => [item.test, [item.status, item.baseline_order]]));
}

test('the baseline is the nearest ancestor that the machine has measured', async () => {
  const tests = [{ name: 'sped up', size: 100 }];
  const from = (ancestors?: string[]) => verdicts({ machine: 'm1', ancestors }, tests, 'size');
  expect(await from([hashOf('unknown'), hashOf(20), ...lineTo(5)])).toEqual({
    'sped up': ['unchanged', hashOf(5)],
  });
  expect(await from()).toEqual({ 'sped up': ['regressed', hashOf(19)] });
  for (const ancestors of [[], [hashOf(20)], [hashOf(5).slice(0, 10)]])
    await refusal(404, ask({ machine: 'm1', ancestors }, tests), "'m1'", 'ancestors');
  await refusal(400, ask({ machine: 'm1', order: '1', ancestors: [] }, tests), 'both');
  await refusal(400, ask({ machine: 'm1', ancestors: range(1001).map(String) }, tests), '1000');
});

test('a gap is filled from the ten orders before', async () => {
  const slow = ['skipped', 'flaky', 'ten back', 'eleven back'].map((name) => ({ name, time: 12 }));
  expect(await verdicts({ machine: 'm1' }, slow)).toEqual({
    skipped: ['regressed', hashOf(18)],
    flaky: ['regressed', hashOf(18)],
    'ten back': ['regressed', hashOf(9)],
    'eleven back': ['added', null],
  });
  expect((await verdicts({ run_uuid: runs[19] }, slow)).skipped).toEqual(['added', null]);
  const { items } = await answer(
    200,
    ask(
      { machine: 'm1' },
      ['long broken', 'skipped'].map((name) => ({ name, status: 1 })),
    ),
  );
  expect(items.slice(0, 2)).toMatchObject([
    { test: 'long broken', status: 'failed', baseline_failed: true },
    { test: 'skipped', status: 'failed', baseline_failed: false },
  ]);
});

test("a gap at a branch's order is filled from what leads to it, and from no other branch", async () => {
  const baseline = { machine: 'm1', ancestors: [hashOf('b')] };
  expect(await verdicts(baseline, [{ name: 'ten back', time: 30 }])).toEqual({
    'ten back': ['regressed', hashOf(7)],
  });
  expect(await verdicts(baseline, [{ name: 'sped up', size: 200 }], 'size')).toEqual({
    'sped up': ['unchanged', hashOf('a')],
  });
});

test('an earlier candidate does not fill a gap with itself, in GraphQL too', async () => {
  const { suite: found } = await query(
    `query ($name: String!, $ancestors: [String!], $run: String) { suite(name: $name) {
      comparison(metric: "time", baseline: { machine: "m1", ancestors: $ancestors }, candidate: { runUuid: $run }) {
        items { nodes { name baselineOrder { value } } } } } }`,
    { name: suite.name, ancestors: lineTo(19), run: runs[18] },
  );
  expect(found.comparison.items.nodes).toContainEqual({
    name: 'skipped',
    baselineOrder: { value: hashOf(17) },
  });
});

test('a metric that was run again has not failed, though another that shares its status has', async () => {
  const metrics = [{ name: 'run_time' }, { name: 'run_memory' }, { name: 'run_status', type: 'Status' }];
  const shared = await makeSuite({ metrics });
  await shared.submit(report(1, [{ name: 't', run_time: 1, run_memory: 1 }]));
  await shared.submit(report(2, [{ name: 't', run_time: 1, run_memory: 1, run_status: 1 }]));
  await shared.submit(report(2, [{ name: 't', run_time: 1 }]), '?on_existing_run=update');
  const sides = { baseline: { machine: 'm1', order: '1' }, candidate: { machine: 'm1' } };
  const statusOf = async (metric: string) =>
    (await answer(200, shared.call('POST', '/compare', { metric, ...sides }))).items[0].status;
  expect([await statusOf('run_time'), await statusOf('run_memory')]).toEqual(['unchanged', 'failed']);
});
