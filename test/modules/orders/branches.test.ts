import { beforeAll, describe, expect, test } from '@jest/globals';
import { answer, graphqlResult, query, refusal, rest } from '../../support/client.js';
import { commitReport, hashOf, lineTo } from '../../support/commits.js';
import { failure } from '../../support/graphql.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

const hashes = (...names: (string | number)[]) => names.map(hashOf);
const revsOf = (items: any[]) => items.map((item) => (item.fields ?? item.order).rev);

async function mainLine(count: number, settings = {}) {
  const suite = await makeSuite(settings);
  for (const i of range(count)) await suite.submit(commitReport(i, i + 1), '?detect=false');
  return suite;
}

const viewOf = async (suite: TestSuite, branch: string) =>
  revsOf(await suite.all(`/orders?branch=${encodeURIComponent(branch)}`));

describe('a branch', () => {
  const branch = 'fork:fix/<b>\'"%_';
  const inView = `branch=${encodeURIComponent(branch)}`;
  let suite: TestSuite;
  let run: string;
  const details = { subject: 'Try <i>this</i>', author: 'A name', time: '2026-03-02T08:00:00.000Z' };

  beforeAll(async () => {
    suite = await mainLine(4, { main_branch: 'trunk', repository: 'https://gitlab.com/o/r.git' });
    await suite.submit(commitReport('a', 3, { branch, ancestors: lineTo(1) }));
    run = await suite.submit(
      commitReport('b', 4, { ...details, branch, ancestors: [hashOf('a'), ...lineTo(1)] }),
    );
  });

  test('is left out of the main line, and has a view of its own, in every list', async () => {
    const trend = async (branch?: string) =>
      (await answer(200, suite.call('POST', '/trends', { metric: 'time', branch }))).items;
    for (const path of [
      '/orders?limit=3',
      '/runs?sort=order',
      '/machines/m1/runs?limit=1',
      '/query?metric=time',
      '/query?metric=time&sort=test',
    ]) {
      expect(revsOf(await suite.all(path))).toEqual(hashes(0, 1, 2, 3));
      expect(revsOf(await suite.all(`${path}&branch=trunk`))).toEqual(hashes(0, 1, 2, 3));
      expect(revsOf(await suite.all(`${path}&${inView}`))).toEqual(hashes(0, 1, 'a', 'b'));
      await refusal(404, suite.call('GET', `${path}&branch=main`), "branch named 'main'");
    }
    expect([revsOf(await trend()), revsOf(await trend(branch))]).toEqual([
      hashes(0, 1, 2, 3),
      hashes(0, 1, 'a', 'b'),
    ]);
    expect((await suite.all(`/orders?${inView}`)).map(({ ordinal }) => ordinal)).toEqual([0, 1, 2, 3]);
    expect(revsOf(await suite.all(`/orders?${inView}&after=${hashOf(0)}&before=${hashOf('b')}`))).toEqual(
      hashes(1, 'a'),
    );
    expect((await suite.get(`/orders/${hashOf(3)}`)).next_order).toBeNull();
    expect((await suite.get('/analysis')).pending).toBe(0);
  });

  test('is read by value, with its commit and its neighbours', async () => {
    expect((await suite.get(`/orders/${hashOf('b')}`)).commit).toEqual({
      ...details,
      branch,
      url: `https://gitlab.com/o/r/-/commit/${hashOf('b')}`,
    });
    const { previous_order, next_order } = await suite.get(`/orders/${hashOf('a')}`);
    expect(revsOf([previous_order, next_order])).toEqual(hashes(1, 'b'));
    expect(await suite.all(`/runs?order=${hashOf('b')}`)).toMatchObject([{ uuid: run }]);
    expect(await suite.all('/branches')).toEqual([
      { name: branch, head: hashOf('b'), base: hashOf(1), last_run_at: '2026-03-01T12:00:00.000Z' },
    ]);
  });

  test('stays on its branch when its report is submitted elsewhere', async () => {
    const copy = await mainLine(2);
    await copy.submit(await suite.get(`/runs/${run}/report`));
    expect(await viewOf(copy, branch)).toEqual(hashes(0, 1, 'b'));
    expect((await copy.get(`/orders/${hashOf('b')}`)).commit).toEqual({ ...details, branch, url: null });
  });

  test('is in GraphQL', async () => {
    const { suite: found } = await query(
      `query ($name: String!, $branch: String!, $run: String!) { suite(name: $name) {
        mainBranch none: branch(name: "none") { name }
        branches { totalCount nodes { name lastRunAt head { value runs { totalCount } } base { value } } }
        orders(branch: $branch) { totalCount } runs(branch: $branch, last: 1) { nodes { uuid } }
        points(metric: "time", branch: $branch) { totalCount } trends(metric: "time", branch: $branch) { value }
        run(uuid: $run) { order { commit { subject time } } previous { previous { order { value } } } } } }`,
      { name: suite.name, branch, run },
    );
    expect(found).toMatchObject({
      mainBranch: 'trunk',
      none: null,
      branches: {
        totalCount: 1,
        nodes: [{ head: { value: hashOf('b'), runs: { totalCount: 1 } }, base: { value: hashOf(1) } }],
      },
      orders: { totalCount: 4 },
      runs: { nodes: [{ uuid: run }] },
      points: { totalCount: 4 },
      trends: range(4).map(() => ({ value: 1 })),
      run: {
        order: { commit: { subject: details.subject, time: details.time } },
        previous: { previous: { order: { value: hashOf(1) } } },
      },
    });
  });
});

test("a view follows pushes, and not a lagging machine or an old job's re-run", async () => {
  const suite = await mainLine(3);
  const push = (name: string, position: number, own: string[], base: number, machine = 'm1') =>
    suite.submit(
      commitReport(
        name,
        position,
        { branch: 'topic', ancestors: [...hashes(...own), ...lineTo(base)] },
        undefined,
        machine,
      ),
      '?on_existing_run=create',
    );
  await push('b', 3, ['a'], 0);
  await push('a', 2, [], 0, 'slow');
  expect(await viewOf(suite, 'topic')).toEqual(hashes(0, 'a', 'b'));
  await push('merge of main', 6, ['b', 'a'], 2);
  expect(await viewOf(suite, 'topic')).toEqual(hashes(0, 1, 2, 'a', 'b', 'merge of main'));
  await push('squashed', 5, [], 3);
  await push('b', 3, ['a'], 0);
  expect(await viewOf(suite, 'topic')).toEqual(hashes(0, 1, 2, 'squashed'));
  expect((await suite.get(`/orders/${hashOf('a')}`)).next_order).toBeNull();
  await suite.submit(commitReport(3, 4));
  expect(await suite.all('/branches')).toMatchObject([{ head: hashOf('squashed'), base: hashOf(3) }]);
});

test('a submission moves an order to the main line, and never off it', async () => {
  const suite = await makeSuite();
  const submit = (name: string, commit?: object) =>
    suite.submit(commitReport(name, undefined, commit), '?on_existing_run=create');
  await submit('first');
  await submit('a', { branch: 'detached/a', ancestors: hashes('first') });
  await submit('a', { branch: 'topic', subject: 'Kept' });
  await submit('a', { branch: 'copy' });
  await submit('second', { branch: 'main' });
  expect(await suite.all('/branches')).toMatchObject([{ name: 'topic', base: hashOf('first') }]);
  await submit('a');
  const late = commitReport('a', undefined, { branch: 'topic' });
  expect((await answer(201, suite.call('POST', '/runs?on_existing_run=create', late))).warnings).toEqual([
    expect.stringContaining('on the main line already'),
  ]);
  expect(revsOf(await suite.all('/runs?sort=order'))).toEqual(
    hashes('first', 'second', ...range(5).map(() => 'a')),
  );
  expect((await suite.get(`/orders/${hashOf('a')}`)).commit).toMatchObject({ branch: null, subject: 'Kept' });
  expect(await suite.all('/branches')).toEqual([]);
});

test('orders are moved by hand in any sequence, and back to where they were', async () => {
  const suite = await makeSuite();
  for (const i of range(6)) await suite.submit(report(i), '?detect=false');
  const move = (value: number, body: object) => suite.call('POST', `/orders/${value}/move`, body);
  for (const value of [4, 2]) await answer(200, move(value, { branch: 'stray' }));
  expect([await viewOf(suite, 'main'), await viewOf(suite, 'stray')]).toEqual([
    ['0', '1', '3', '5'],
    ['0', '1', '3', '2', '4'],
  ]);
  await refusal(400, move(2, {}), "'branch'");
  await refusal(400, move(2, { branch: ' ' }), "'branch'");
  await refusal(422, move(2, { branch: 1 }), "'branch'");
  await refusal(404, move(9, { branch: null }), '9');
  expect(await answer(200, move(2, { branch: null }))).toMatchObject({
    ordinal: 2,
    commit: { branch: null },
  });
  const document = `mutation ($input: MoveOrderInput!) { moveOrder(input: $input) { order { ordinal } } }`;
  const input = { suite: suite.name, value: '4' };
  await failure('VALIDATION_ERROR', graphqlResult(document, { input }), "'branch'");
  expect(await query(document, { input: { ...input, branch: 'main' } })).toEqual({
    moveOrder: { order: { ordinal: 4 } },
  });
});

test("naming the main branch brings that branch's orders to the main line", async () => {
  const suite = await makeSuite();
  for (const i of [1, 0]) await suite.submit(commitReport(i, i, { branch: 'master' }));
  const patch = (body: object) => rest('PATCH', `/test-suites/${suite.name}`, body);
  await refusal(400, patch({ repository: 'javascript:alert(1)' }), 'repository', 'web address');
  await refusal(400, patch({ repository: 'https://me:secret@example.com/r' }), 'no login');
  await answer(200, patch({ repository: 'https://example.com/r/' }));
  const { schema } = await answer(200, patch({ main_branch: 'master' }));
  expect(schema).toMatchObject({ main_branch: 'master', repository: 'https://example.com/r/' });
  expect((await suite.all('/orders')).map(({ commit }) => commit.url)).toEqual(
    hashes(0, 1).map((hash) => `https://example.com/r/commit/${hash}`),
  );
  const document = `mutation ($suite: String!) { setGitSettings(input: { suite: $suite, repository: null }) { suite { mainBranch repository } } }`;
  expect((await query(document, { suite: suite.name })).setGitSettings.suite).toEqual({
    mainBranch: 'master',
    repository: null,
  });
});

test('a bad commit is refused and stores nothing, and one that is no object is ignored', async () => {
  const suite = await makeSuite();
  const submit = (commit: unknown) => suite.call('POST', '/runs', { ...report(1), commit });
  await refusal(400, submit({ branch: '' }), 'commit.branch');
  await refusal(400, submit({ ancestors: 'abc' }), 'commit.ancestors');
  await refusal(400, submit({ ancestors: [null] }), 'commit.ancestors[0]');
  await refusal(400, submit({ ancestors: range(1001) }), '1000');
  await refusal(400, submit({ time: 'yesterday' }), 'commit.time');
  await refusal(400, submit({ subject: 1 }), 'commit.subject');
  expect(await suite.all('/orders')).toEqual([]);
  expect((await answer(201, submit('abc'))).warnings).toEqual([
    expect.stringContaining("'commit' is ignored"),
  ]);
  const { warnings } = await answer(
    201,
    suite.call('POST', '/runs', { ...report(2), commit: { subject: '😀'.repeat(1001), email: '' } }),
  );
  expect(warnings).toEqual([expect.stringContaining("'email'"), expect.stringContaining('cut')]);
  expect((await suite.get('/orders/2')).commit.subject).toBe('😀'.repeat(1000));
});

test('a prefix names a full hash when reading, unless an order has that very value', async () => {
  const suite = await makeSuite();
  const [one, two, long] = [
    'abcdef01'.padEnd(40, '0'),
    'abcdef02'.padEnd(40, '0'),
    '1234567'.padEnd(64, 'f'),
  ];
  for (const rev of [one, two, long, 'fedcba9', 'fedcba9'.padEnd(40, '0'), 'bbbbbbbb'])
    await suite.submit(report(rev), '?detect=false');
  const named = async (value: string) => (await suite.get(`/orders/${value}`)).fields.rev;
  expect(await Promise.all(['abcdef01', 'ABCDEF02', '1234567', 'fedcba9'].map(named))).toEqual([
    one,
    two,
    long,
    'fedcba9',
  ]);
  for (const path of ['/runs?order=', '/query?metric=time&order=', '/orders?limit=9&before=1234567&after='])
    expect(revsOf(await suite.all(`${path}abcdef01`))).toEqual([path.includes('after') ? two : one]);
  await refusal(409, suite.call('GET', '/orders/abcdef0'), one, two);
  await refusal(409, suite.call('GET', '/runs?order=abcdef0'), one, two);
  for (const value of ['123456', 'bbbbbbb']) await refusal(404, suite.call('GET', `/orders/${value}`));
  await refusal(404, suite.call('PATCH', '/orders/abcdef01', { tag: 'v1' }));
  await refusal(404, suite.call('POST', '/orders/abcdef01/move', { branch: 'x' }));
  const change = { machine: 'm1', test: 't', metric: 'time', old_value: 1, new_value: 2, start_order: one };
  await refusal(404, suite.call('POST', '/field-changes', { ...change, end_order: 'abcdef02' }));
});
