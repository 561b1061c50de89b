import { beforeAll, expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { graphqlResult, query } from '../../support/client.js';
import { failure, namesIn } from '../../support/graphql.js';
import { makeSuite, range, report } from '../../support/suite.js';

const MACHINES = graphql(`
  query MachinePage($suite: String!, $first: Int, $after: String, $last: Int, $before: String) {
    suite(name: $suite) {
      machines(first: $first, after: $after, last: $last, before: $before) {
        totalCount
        nodes {
          name
        }
        edges {
          cursor
          node {
            name
          }
        }
        pageInfo {
          hasPreviousPage
          hasNextPage
          startCursor
          endCursor
        }
      }
    }
  }
`);

const NESTED = graphql(`
  query NestedPages($suite: String!, $machines: Int!, $before: String, $sort: RunSort) {
    suite(name: $suite) {
      machines(first: $machines) {
        nodes {
          runs(last: 2, before: $before, sort: $sort) {
            totalCount
            pageInfo {
              hasPreviousPage
              startCursor
            }
            nodes {
              order {
                value
              }
              samples(last: 2) {
                totalCount
                nodes {
                  value(metric: "time")
                }
              }
            }
          }
        }
      }
    }
  }
`);

let suite: string;
let cursors: Record<string, string>;

const page = async (args: object) => (await query(MACHINES, { suite, ...args })).suite!.machines;

beforeAll(async () => {
  const { name, submit } = await makeSuite();
  suite = name;
  for (const [machine, revs] of Object.entries({ a: [1, 2, 3], b: [2], c: [1], d: [1], e: [1] })) {
    for (const rev of revs) await submit(report(rev, [{ name: 't', time: range(rev) }], { machine }));
  }
  cursors = Object.fromEntries((await page({})).edges.map(({ node, cursor }) => [node.name, cursor]));
});

test.each<[{ first?: number; last?: number; after?: string; before?: string }, string, boolean, boolean]>([
  [{}, 'abcde', false, false],
  [{ first: 2 }, 'ab', false, true],
  [{ first: 5 }, 'abcde', false, false],
  [{ first: 0 }, '', false, true],
  [{ first: 2, after: 'b' }, 'cd', true, true],
  [{ first: 2, after: 'e' }, '', true, false],
  [{ first: 2, before: 'e' }, 'ab', false, true],
  [{ last: 2 }, 'de', true, false],
  [{ last: 2, before: 'd' }, 'bc', true, true],
  [{ last: 9, before: 'c' }, 'ab', false, true],
  [{ last: 2, after: 'a', before: 'e' }, 'cd', true, true],
  [{ before: 'c' }, 'ab', false, true],
  [{ after: 'd', before: 'b' }, '', true, false],
])('the page at %j', async (args, letters, hasPreviousPage, hasNextPage) => {
  const names = [...letters];
  expect(
    await page({ ...args, after: cursors[args.after ?? ''], before: cursors[args.before ?? ''] }),
  ).toEqual({
    totalCount: 5,
    nodes: names.map((name) => ({ name })),
    edges: names.map((name) => ({ cursor: cursors[name], node: { name } })),
    pageInfo: {
      hasPreviousPage,
      hasNextPage,
      startCursor: cursors[letters.at(0) ?? ''] ?? null,
      endCursor: cursors[letters.at(-1) ?? ''] ?? null,
    },
  });
});

test('a page holds 25 by default', async () => {
  const { name, submit } = await makeSuite();
  const names = range(30).map((i) => `t${i + 10}`);
  await submit(
    report(
      '1',
      names.map((each) => ({ name: each, time: 1 })),
    ),
  );
  const document = graphql(`
    query DefaultPage($name: String!) {
      suite(name: $name) {
        tests {
          nodes {
            name
          }
        }
      }
    }
  `);
  expect(namesIn((await query(document, { name })).suite!.tests)).toEqual(names.slice(0, 25));
});

test('each parent has a nested page of its own', async () => {
  const runsOf = async (machines: number, before?: string | null) =>
    (await query(NESTED, { suite, machines, before })).suite!.machines.nodes.map(({ runs }) => runs);
  const run = (rev: number, values: number[]) => ({
    order: { value: String(rev) },
    samples: { totalCount: rev, nodes: values.map((value) => ({ value })) },
  });

  const latest = await runsOf(2);
  expect(latest).toMatchObject([
    { totalCount: 3, pageInfo: { hasPreviousPage: true }, nodes: [run(2, [0, 1]), run(3, [1, 2])] },
    { totalCount: 1, pageInfo: { hasPreviousPage: false }, nodes: [run(2, [0, 1])] },
  ]);
  const [earlier] = await runsOf(1, latest[0]!.pageInfo.startCursor);
  expect(earlier).toMatchObject({ pageInfo: { hasPreviousPage: false }, nodes: [run(1, [0])] });
});

test('suites page both ways', async () => {
  const document = graphql(`
    query SuitePage($first: Int, $after: String, $last: Int, $before: String) {
      suites(first: $first, after: $after, last: $last, before: $before) {
        totalCount
        edges {
          cursor
          node {
            name
          }
        }
      }
    }
  `);
  const edgesOf = async (args: object) => (await query(document, args)).suites.edges;
  for (const end of ['1', '2']) await makeSuite({ name: suite + end });
  const { edges, totalCount } = (await query(document, { first: 10_000 })).suites;
  const at = edges.findIndex(({ node }) => node.name === `${suite}1`);
  expect(totalCount).toBeGreaterThanOrEqual(5);
  expect(await edgesOf({ first: 1, after: edges[at]!.cursor })).toMatchObject([
    { node: { name: `${suite}2` } },
  ]);
  expect(await edgesOf({ last: 1, before: edges[at]!.cursor })).toMatchObject([{ node: { name: suite } }]);
});

test.each([
  [{ first: 10_001 }, '10000'],
  [{ last: 10_001 }, '10000'],
  [{ first: -1 }, '-1'],
  [{ first: 1, last: 1 }, 'not both'],
  [{ after: 'nonsense' }, 'nonsense'],
  [{ before: 'A'.repeat(60) }, 'cursor'],
])('%j is refused', async (args, word) => {
  await failure('VALIDATION_ERROR', graphqlResult(MACHINES, { suite, ...args }), word);
});

test('a cursor from another suite, list or sort is refused', async () => {
  await failure('VALIDATION_ERROR', graphqlResult(MACHINES, { suite: 'nts', after: cursors.a }), 'cursor');
  const { runs } = (await query(NESTED, { suite, machines: 1 })).suite!.machines.nodes[0]!;
  const before = runs.pageInfo.startCursor;
  await failure('VALIDATION_ERROR', graphqlResult(MACHINES, { suite, before }), 'cursor');
  await failure(
    'VALIDATION_ERROR',
    graphqlResult(NESTED, { suite, machines: 1, before, sort: 'ORDER' }),
    'cursor',
  );
});
