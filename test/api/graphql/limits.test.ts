import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { answer, graphqlResult, http, query } from '../../support/client.js';
import { failure } from '../../support/graphql.js';
import { makeSuite, makeToken, range, report } from '../../support/suite.js';

const repeat = (count: number, text: (i: number) => string) => range(count).map(text).join(' ');

/** Has fields `depth` deep. */
const chain = (depth: number) =>
  `{ suite(name: "nts") { order(value: "none") { ${'next {'.repeat(depth - 3)} id ${'}'.repeat(depth - 3)} } } }`;

const ids = (count: number) => range(count).map(() => btoa(`Run:${randomUUID()}`));

const DOUBLING = `{ ...F0 } fragment F30 on Query { __typename }
  ${repeat(30, (i) => `fragment F${i} on Query { ...F${i + 1} ...F${i + 1} }`)}`;

const PRODUCT = `query ($n: Int) {
  suite(name: "nts") { machines(first: $n) { nodes { runs(last: $n) { edges { node { uuid } } } } } }
}`;

test.each<[string, string, object, string]>([
  ['21 levels', chain(21), {}, 'depth limit of 20'],
  ['3,000 levels', chain(3000), {}, 'depth limit'],
  [
    'a deep list',
    `{ suites(first: ${'['.repeat(3000)}${']'.repeat(3000)}) { totalCount } }`,
    {},
    'depth limit',
  ],
  ['too many tokens', `{ ${repeat(4000, (i) => `a${i}: __typename`)} }`, {}, 'size limit of 10000 tokens'],
  ['too many characters', `{ suite(name: "${'x'.repeat(200_000)}") { id } }`, {}, 'size limit of 200000'],
  ['too many fields', `{ ${repeat(2001, (i) => `a${i}: __typename`)} }`, {}, '2000 fields'],
  ['fragments that double', DOUBLING, {}, '2000 fields'],
  ['one field over and over', `{ ${repeat(101, () => 'suite(name: "nts") { id }')} }`, {}, "'suite'"],
  ['one without arguments', `{ ${repeat(600, () => 'suites { nodes { name } }')} }`, {}, 'pairs'],
  ['pages that multiply', PRODUCT, { n: 1000 }, 'cost'],
  ['many whole reports', '{ suite(name: "nts") { runs(first: 200) { nodes { report } } } }', {}, 'cost'],
  [
    'too many ids',
    'query ($ids: [ID!]!) { nodes(ids: $ids) { id } }',
    { ids: ids(10_001) },
    'limit of 10000',
  ],
  [
    'too many lookups in all',
    `query ($ids: [ID!]!) { ${repeat(40, (i) => `a${i}: nodes(ids: $ids) { id }`)} }`,
    { ids: ids(1000) },
    'cost',
  ],
])('a query with %s is refused before it runs', async (_, document, variables, word) => {
  const result = await graphqlResult(document, variables);
  await failure('VALIDATION_ERROR', result, word);
  expect(result.data).toBeUndefined();
});

test('a query within the limits runs', async () => {
  expect(await query(chain(20))).toEqual({ suite: { order: null } });
  expect(await query(PRODUCT, { n: 100 })).toHaveProperty('suite.machines.nodes');
});

test('a costly mutation changes nothing', async () => {
  const { name, get } = await makeSuite();
  const document = `mutation { createMachine(input: { suite: "${name}", name: "m1" }) {
    machine { runs(first: 10000) { nodes { samples(first: 10000) { nodes { id } } } } }
  } }`;
  await failure('VALIDATION_ERROR', graphqlResult(document), 'cost');
  expect((await get('/machines')).items).toEqual([]);
});

test('a page of 10,000 points fits', async () => {
  const { name, submit } = await makeSuite();
  await submit(report('1', [{ name: 't', time: range(10_001) }]));
  const document = graphql(`
    query LongestPage($name: String!) {
      suite(name: $name) {
        points(metric: "time", first: 10000) {
          pageInfo {
            hasNextPage
          }
          nodes {
            value
            timestamp
            test {
              name
            }
            machine {
              name
            }
            order {
              value
              ordinal
              tag
            }
            run {
              uuid
            }
          }
        }
      }
    }
  `);
  const { nodes, pageInfo } = (await query(document, { name })).suite!.points;
  expect(nodes.map(({ value }) => value)).toEqual(range(10_000));
  expect(pageInfo.hasNextPage).toBe(true);
});

test('only a key that may submit can send over 8 MiB', async () => {
  const text = JSON.stringify({ query: '{ __typename }' }).padEnd(8 * 2 ** 20 + 1);
  const [read, submit] = [await makeToken('read'), await makeToken('submit')];
  for (const body of [text, gzipSync(text)]) {
    for (const token of [null, 'wrong', read]) {
      await failure('PAYLOAD_TOO_LARGE', answer(413, http('POST', '/graphql', { body, token })), '8 MiB');
    }
    expect(await answer(200, http('POST', '/graphql', { body, token: submit }))).toEqual({
      data: { __typename: 'Query' },
    });
  }
});
