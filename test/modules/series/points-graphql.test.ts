import { beforeAll, expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { graphqlResult, query } from '../../support/client.js';
import { failure } from '../../support/graphql.js';
import { makeSuite, report } from '../../support/suite.js';

const POINTS = graphql(`
  query Points(
    $suite: String!
    $metric: String!
    $machine: String
    $tests: [String!]
    $order: String
    $afterOrder: String
    $beforeOrder: String
    $afterTime: DateTime
    $beforeTime: DateTime
    $sort: [PointSort!]
  ) {
    suite(name: $suite) {
      points(
        metric: $metric
        machine: $machine
        tests: $tests
        order: $order
        afterOrder: $afterOrder
        beforeOrder: $beforeOrder
        afterTime: $afterTime
        beforeTime: $beforeTime
        sort: $sort
      ) {
        totalCount
        nodes {
          value
          metric {
            name
          }
          test {
            name
            suite {
              name
            }
          }
          machine {
            name
          }
          order {
            value
            ordinal
          }
          run {
            uuid
          }
          timestamp
        }
      }
    }
  }
`);

let suite: string;
let firstRun: string;

beforeAll(async () => {
  const { name, submit } = await makeSuite();
  const on = (machine: string, day: number) => ({
    machine,
    run: { start_time: `2026-03-0${day}T00:00:00Z` },
  });
  suite = name;
  firstRun = await submit(
    report(
      '10',
      [
        { name: 'b', time: 4, hash: 'abc' },
        { name: 'a', time: [3, 3] },
      ],
      on('m1', 1),
    ),
  );
  await submit(
    report(
      '9',
      [
        { name: 'a', time: 1 },
        { name: 'b', time: 2, size: 70 },
      ],
      on('m1', 3),
    ),
  );
  await submit(
    report(
      '100',
      [
        { name: 'a', time: 5 },
        { name: 'b', time: 6, size: 80, status: 1 },
      ],
      on('m2', 2),
    ),
  );
});

test('a point leads to all that it belongs to', async () => {
  expect((await query(POINTS, { suite, metric: 'hash' })).suite!.points.nodes).toEqual([
    {
      value: 'abc',
      metric: { name: 'hash' },
      test: { name: 'b', suite: { name: suite } },
      machine: { name: 'm1' },
      order: { value: '10', ordinal: 1 },
      run: { uuid: firstRun },
      timestamp: '2026-03-01T00:00:00.000Z',
    },
  ]);
});

test.each<[object, number[]]>([
  [{}, [1, 2, 3, 3, 4, 5]],
  [{ tests: [], sort: [], machine: '' }, [1, 2, 3, 3, 4, 5]],
  [{ metric: 'bytes' }, [70, 80]],
  [{ machine: 'm2' }, [5]],
  [{ tests: ['b', 'unknown'] }, [2, 4]],
  [{ tests: 'b' }, [2, 4]],
  [{ tests: ['unknown'] }, []],
  [{ order: '9' }, [1, 2]],
  [{ afterOrder: '9', beforeOrder: '100' }, [3, 3, 4]],
  [{ afterTime: '2026-03-01T00:00:00Z', beforeTime: '2026-03-03T00:00:00Z' }, [5]],
  [{ sort: ['ORDER_DESC'] }, [5, 3, 3, 4, 1, 2]],
  [{ sort: ['TEST', 'TEST_DESC'] }, [1, 3, 3, 5, 2, 4]],
  [{ sort: ['TEST_DESC', 'TIMESTAMP'] }, [4, 2, 3, 3, 5, 1]],
  [{ sort: ['TIMESTAMP_DESC', 'TEST_DESC'] }, [2, 1, 5, 4, 3, 3]],
])('points given %j', async (filter, values) => {
  const { nodes, totalCount } = (await query(POINTS, { suite, metric: 'time', ...filter })).suite!.points;
  expect([nodes.map(({ value }) => value), totalCount]).toEqual([values, values.length]);
});

test.each([
  [{ metric: 'heat' }, 'VALIDATION_ERROR', 'heat'],
  [{ machine: 'm3' }, 'NOT_FOUND', 'm3'],
  [{ order: '11' }, 'NOT_FOUND', '11'],
  [{ beforeOrder: '11' }, 'NOT_FOUND', '11'],
  [{ order: '9', afterOrder: '9' }, 'VALIDATION_ERROR', 'order'],
  [{ beforeTime: 'soon' }, 'VALIDATION_ERROR', 'soon'],
])('points given %j are refused', async (filter, code, word) => {
  await failure(code, graphqlResult(POINTS, { suite, metric: 'time', ...filter }), word);
});
