// The two ways to fetch some tests' values. Both give the newest orders first, a page at a time.
import { querySuite } from '../../api/client.js';
import { pagesOf } from '../../api/pages.js';
import { graphql } from '../../generated/gql.js';
import { addPoint, type Cell } from './cells.js';

// A smaller page first, so that something is drawn soon. Each page costs a drawing, so most histories fit in one.
const ORDERS = { first: 1000, later: 2500 };
const POINTS = { first: 2000, later: 10_000 };

const GraphSeries = graphql(`
  query GraphSeries(
    $suite: String!
    $metric: String!
    $machine: String!
    $branch: String
    $tests: [String!]!
    $last: Int!
    $before: String
  ) {
    suite(name: $suite) {
      series(
        metric: $metric
        machine: $machine
        branch: $branch
        tests: $tests
        last: $last
        before: $before
      ) {
        nodes {
          order {
            id
          }
          timestamp
          values
        }
        pageInfo {
          hasNextPage: hasPreviousPage
          endCursor: startCursor
        }
      }
    }
  }
`);

const GraphPoints = graphql(`
  query GraphPoints(
    $suite: String!
    $metric: String!
    $machine: String!
    $branch: String
    $tests: [String!]!
    $first: Int!
    $after: String
  ) {
    suite(name: $suite) {
      points(
        metric: $metric
        machine: $machine
        branch: $branch
        tests: $tests
        sort: [ORDER_DESC]
        first: $first
        after: $after
      ) {
        nodes {
          value
          timestamp
          test {
            name
          }
          order {
            id
          }
          run {
            uuid
          }
        }
        pageInfo {
          ...NextPage
        }
      }
    }
  }
`);

export interface Wanted {
  suite: string;
  metric: string;
  machine: string;
  branch: string | null;
  tests: string[];
}

/** A test's median or samples at an order, and when they were measured. */
export interface Found {
  test: string;
  orderId: string;
  timestamp: string;
  value: number | Cell;
}

export async function* readMedians(wanted: Wanted, signal: AbortSignal): AsyncGenerator<Found[]> {
  const pages = pagesOf(async (before) => {
    const last = before ? ORDERS.later : ORDERS.first;
    return (await querySuite(GraphSeries, { ...wanted, before, last }, signal)).series;
  });
  for await (const rows of pages) {
    yield rows.flatMap(({ order, timestamp, values }) =>
      wanted.tests.flatMap((test, i) => {
        const value = values[i];
        return value == null ? [] : { test, orderId: order.id, timestamp, value };
      }),
    );
  }
}

export async function* readSamples(wanted: Wanted, signal: AbortSignal): AsyncGenerator<Found[]> {
  const pages = pagesOf(async (after) => {
    const first = after ? POINTS.later : POINTS.first;
    return (await querySuite(GraphPoints, { ...wanted, after, first }, signal)).points;
  });
  // A cell can go on in the next page.
  const cells = new Map<string, Cell>();
  for await (const points of pages) {
    yield points.map((point) => ({
      test: point.test.name,
      orderId: point.order.id,
      timestamp: point.timestamp,
      value: addPoint(cells, `${point.order.id} ${point.test.name}`, point),
    }));
  }
}
