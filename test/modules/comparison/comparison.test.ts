import { beforeAll, expect, test } from '@jest/globals';
import { answer, query, refusal } from '../../support/client.js';
import { makeSuite, makeToken, range, report, type TestSuite } from '../../support/suite.js';

let suite: TestSuite;
const runs: string[] = [];
const baseline = { machine: 'm1' };

beforeAll(async () => {
  suite = await makeSuite();
  for (const i of range(12)) {
    const time = 10 + 0.02 * Math.sin(i * i);
    const tests = [
      ...['slower', 'faster', 'gone', 'broken'].map((name) => ({ name, time })),
      { name: 'calm', time, size: 1000, score: time },
      { name: 'noisy', time: i === 11 ? 10 : 10 + 2 * Math.sin(i * i) },
      { name: 'same binary', time, hash: 'abc' },
      { name: 'zero', time: 0 },
      { name: 'still broken', status: 1 },
    ];
    runs.push(await suite.submit(report(String(i), tests), '?detect=false'));
  }
});

const compare = (body: object, options = {}) =>
  suite.call('POST', '/compare', { metric: 'time', baseline, ...body }, options);
const candidateOf = (...tests: object[]) => ({ report: report('new', tests) });

test('a report gets every status, worst first, and is not stored', async () => {
  const candidate = candidateOf(
    ...Object.entries({ faster: 8, calm: 10, noisy: 11, slower: 12, zero: 0, fresh: 1 }).map(
      ([name, time]) => ({ name, time }),
    ),
    { name: 'same binary', time: 10.5, hash: 'abc' },
    { name: 'broken', time: 1, status: 1 },
    { name: 'still broken', status: 1 },
  );
  const { items, summary } = await answer(200, compare({ candidate }));
  expect(items.map((item: any) => `${item.test} ${item.status}`)).toEqual([
    'slower regressed',
    'broken failed',
    'still broken failed',
    'noisy inconclusive',
    'same binary unchanged',
    'calm unchanged',
    'zero unchanged',
    'faster improved',
    'fresh added',
    'gone removed',
  ]);
  expect(items.slice(1, 3).map((item: any) => item.baseline_failed)).toEqual([false, true]);
  expect(items[6].ratio).toBeNull();
  expect(summary).toMatchObject({ regressed: 1, unchanged: 3, failed: 2 });
  expect(await suite.all('/runs')).toHaveLength(12);
  await refusal(404, suite.call('GET', '/tests/fresh'));
});

test.each([
  [{ metric: 'size' }, { size: 1010 }, 'regressed'],
  [{ metric: 'bytes', threshold: 0.05 }, { size: 1010 }, 'unchanged'],
  [{ metric: 'score' }, { score: 12 }, 'improved'],
  [{ aggregate: 'max' }, { time: [10, 10, 15] }, 'inconclusive'],
  [{ baseline: { machine: 'm1', order: '0' } }, { time: 20 }, 'inconclusive'],
])('%j of %j is %s', async (body, values, status) => {
  const { items } = await answer(
    200,
    compare({ ...body, candidate: candidateOf({ name: 'calm', ...values }) }),
  );
  expect(items[0]).toMatchObject({ test: 'calm', status });
});

test('bad requests are refused', async () => {
  await refusal(400, compare({ candidate: {} }), "'candidate'");
  await refusal(400, compare({ candidate: { ...baseline, run_uuid: runs[0] } }), "'candidate'");
  await refusal(400, compare({ candidate: { ...baseline, ...candidateOf() } }), 'report');
  await refusal(400, compare({ candidate: baseline, metric: 'hash' }), 'Real');
  await refusal(400, compare({ candidate: baseline, threshold: -1 }), 'threshold');
  await refusal(400, compare({ candidate: { report: {} } }), 'format_version');
  await refusal(404, compare({ candidate: { machine: 'none' } }), 'none');
  await refusal(404, compare({ candidate: { ...baseline, order: '99' } }), '99');
  await refusal(422, compare({ candidate: baseline, baseline: candidateOf() }), 'baseline.report');
});

test('a reader can send a report, but only a key that may submit can send one past 8 MiB', async () => {
  const [reader, submitter] = [{ token: await makeToken('read') }, { token: await makeToken('submit') }];
  await answer(200, compare({ candidate: { run_uuid: runs[3] } }, reader));
  await answer(200, compare({ candidate: candidateOf() }, reader));
  const body = JSON.stringify({ metric: 'time', baseline, candidate: candidateOf() }).padEnd(9 * 2 ** 20);
  await refusal(413, suite.call('POST', '/compare', body, reader));
  await answer(200, suite.call('POST', '/compare', body, submitter));
});

test('GraphQL pages the items, with objects where they exist', async () => {
  const document = `query ($name: String!, $candidate: CandidateInput!, $after: String) { suite(name: $name) {
    comparison(metric: "size", baseline: { machine: "m1" }, candidate: $candidate) {
      metric { name } baseline { machine { name } runs { uuid } } candidate { __typename } summary { added }
      items(first: 1, after: $after) { totalCount pageInfo { endCursor } nodes { name status test { name } } }
    } } }`;
  const candidate = candidateOf({ name: 'calm', size: 2000 }, { name: 'fresh', size: 1 });
  const variables = { name: suite.name, candidate };
  const first = (await query(document, variables)).suite.comparison;
  expect(first).toMatchObject({
    metric: { name: 'size' },
    baseline: { machine: { name: 'm1' }, runs: [{ uuid: runs[11] }] },
    candidate: null,
    summary: { added: 1 },
    items: { totalCount: 2, nodes: [{ status: 'REGRESSED', test: { name: 'calm' } }] },
  });
  const second = await query(document, { ...variables, after: first.items.pageInfo.endCursor });
  expect(second.suite.comparison.items.nodes).toEqual([{ name: 'fresh', status: 'ADDED', test: null }]);
  expect((await query(document, variables, { token: await makeToken('read') })).suite.comparison).toEqual(
    first,
  );
});
