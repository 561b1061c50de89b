import { expect, test } from '@jest/globals';
import { range, sharedRunners } from '../../stats/support.js';
import { answer, query } from '../../support/client.js';
import { changesOf, regressionsOf, spansOf, submitHistory } from '../../support/history.js';
import { makeSuite, report } from '../../support/suite.js';

const testsOf = (row: number[], prefix: string, factorOf: (test: number) => number = () => 1) =>
  row.map((time, test) => ({ name: `${prefix}${test}`, time: time * factorOf(test) }));

test('on shared runners a step is found, keeps its values, and is seen to be fixed', async () => {
  const [suite, rows] = [await makeSuite(), sharedRunners(1, 60, 12)];
  const testsAt = (i) => testsOf(rows[i]!, 't', (test) => (test === 3 && i >= 32 && i < 48 ? 1.15 : 1));
  await submitHistory(suite, 0, 38, testsAt);
  expect([await spansOf(suite), await regressionsOf(suite)]).toEqual([
    ['t3 31-32 regression'],
    ['detected t3'],
  ]);
  const document =
    'query ($name: String!) { suite(name: $name) { fieldChanges(status: ALL) { nodes { evidence { isAdjusted } } } } }';
  expect((await query(document, { name: suite.name })).suite.fieldChanges.nodes).toEqual([
    { evidence: { isAdjusted: true } },
  ]);

  await submitHistory(suite, 38, 60, testsAt);
  expect(await regressionsOf(suite)).toEqual(['detected_fixed t3']);
  const changes = await changesOf(suite);
  await answer(202, suite.call('POST', '/analysis'));
  await suite.examined();
  expect(await changesOf(suite)).toEqual(changes);
});

test("shards from different runners are each judged by their own runner's speed", async () => {
  const [suite, a, b] = [await makeSuite(), sharedRunners(2, 41, 10), sharedRunners(3, 41, 10)];
  const slow = (i) => (test) => (test === 2 && i >= 32 ? 1.15 : 1);
  for (const i of range(40)) {
    const shards = [testsOf(a[i]!, 'a', slow(i)), testsOf(b[i]!, 'b')];
    for (const tests of i % 3 ? shards : shards.reverse())
      await suite.submit(report(i, tests), '?on_existing_run=create&detect=false');
  }
  await answer(202, suite.call('POST', '/analysis'));
  await suite.examined();
  expect(await spansOf(suite)).toEqual(['a2 31-32 regression']);

  const tests = [
    ...testsOf(a[40]!, 'a', slow(40)),
    ...testsOf(b[40]!, 'b', (test) => (test === 5 ? 1.3 : 1)),
  ];
  const body = { metric: 'time', baseline: { machine: 'm1' }, candidate: { report: report('new', tests) } };
  const { items, summary } = await answer(200, suite.call('POST', '/compare', body));
  expect([summary.regressed, items[0].test]).toEqual([1, 'b5']);
});

test.each([
  ['time', 1],
  ['score', -1],
])('a fast runner hides no slowdown in %s, and both APIs say what was expected', async (metric, sign) => {
  const [suite, rows] = [await makeSuite(), sharedRunners(4, 30, 12)];
  const entriesOf = (row: number[]) =>
    row.map((time, test) => ({ name: `t${test}`, [metric]: time ** sign }));
  await submitHistory(suite, 0, 30, (i) => entriesOf(rows[i]!), { query: '?detect=false' });
  const usual = rows.toSorted((a, b) => a[0]! - b[0]!)[15]!;
  const candidate = {
    report: report('new', entriesOf(usual.map((time, test) => 0.85 * time * (test === 7 ? 1.25 : 1)))),
  };

  const rest = await answer(
    200,
    suite.call('POST', '/compare', { metric, baseline: { machine: 'm1' }, candidate }),
  );
  const [worst] = rest.items;
  expect([rest.summary.regressed, worst.test]).toEqual([1, 't7']);
  expect((worst.candidate / worst.expected) ** sign).toBeCloseTo(1.25, 1);
  expect(rest.common_factor).toBeCloseTo(0.85, 0.7);
  expect(worst.detectable).toBeLessThan(0.2);

  const document = `query ($name: String!, $metric: String!, $candidate: CandidateInput!) { suite(name: $name) {
    comparison(metric: $metric, baseline: { machine: "m1" }, candidate: $candidate) {
      commonFactor commonDetectable items(first: 1) { nodes { expected detectable } } } } }`;
  expect((await query(document, { name: suite.name, metric, candidate })).suite.comparison).toEqual({
    commonFactor: rest.common_factor,
    commonDetectable: rest.common_detectable,
    items: { nodes: [{ expected: worst.expected, detectable: worst.detectable }] },
  });
});

test('a job that was run again at the baseline, on another runner, does not blind the gate', async () => {
  const [suite, rows] = [await makeSuite(), sharedRunners(5, 31, 12)];
  await submitHistory(suite, 0, 30, (i) => testsOf(rows[i]!, 't'), { query: '?detect=false' });
  await suite.submit(
    report(
      29,
      testsOf(rows[29]!, 't', () => 1.2),
    ),
    '?on_existing_run=create&detect=false',
  );
  const candidate = {
    report: report(
      'new',
      testsOf(rows[30]!, 't', (test) => (test === 5 ? 1.35 : 1)),
    ),
  };
  const body = { metric: 'time', baseline: { machine: 'm1' }, candidate };
  const { items, summary } = await answer(200, suite.call('POST', '/compare', body));
  expect([summary.regressed, items[0].test]).toEqual([1, 't5']);
});
