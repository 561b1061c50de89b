import { beforeAll, expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { graphqlResult, query } from '../../support/client.js';
import { failure, namesIn } from '../../support/graphql.js';
import { makeSuite, report } from '../../support/suite.js';

const TESTS = graphql(`
  query Tests(
    $suite: String!
    $nameContains: String
    $namePrefix: String
    $machine: String
    $metric: String
  ) {
    suite(name: $suite) {
      tests(nameContains: $nameContains, namePrefix: $namePrefix, machine: $machine, metric: $metric) {
        totalCount
        nodes {
          name
        }
      }
    }
  }
`);

let suite: string;

beforeAll(async () => {
  const { name, submit } = await makeSuite();
  suite = name;
  await submit(
    report('1', [
      { name: 'a/x_1', time: 1 },
      { name: 'a/x%', size: 1 },
    ]),
  );
  await submit(
    report(
      '1',
      [
        { name: 'B', time: 1 },
        { name: 'a/x_1', size: 1 },
      ],
      { machine: 'm2' },
    ),
  );
});

test.each([
  [{}, ['B', 'a/x%', 'a/x_1']],
  [{ nameContains: '%' }, ['a/x%']],
  [{ namePrefix: 'a/x_' }, ['a/x_1']],
  [{ machine: 'm2' }, ['B', 'a/x_1']],
  [{ metric: 'size' }, ['a/x%', 'a/x_1']],
  [{ machine: 'm1', metric: 'size' }, ['a/x%']],
  [{ metric: 'score' }, []],
])('tests filtered by %j', async (filter, names) => {
  const { tests } = (await query(TESTS, { suite, ...filter })).suite!;
  expect([namesIn(tests), tests.totalCount]).toEqual([names, names.length]);
});

test('an unknown machine or metric is an error', async () => {
  await failure('NOT_FOUND', graphqlResult(TESTS, { suite, machine: 'm3' }), 'm3');
  await failure('VALIDATION_ERROR', graphqlResult(TESTS, { suite, metric: 'heat' }), 'heat');
});

test('a test is found by its whole name', async () => {
  const document = graphql(`
    query TestByName($suite: String!) {
      suite(name: $suite) {
        known: test(name: "a/x%") {
          name
          suite {
            name
          }
        }
        unknown: test(name: "a/x") {
          name
        }
      }
    }
  `);
  expect(await query(document, { suite })).toEqual({
    suite: { known: { name: 'a/x%', suite: { name: suite } }, unknown: null },
  });
});
