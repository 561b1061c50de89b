import { querySuite } from '../../api/client.js';
import { allNodes } from '../../api/pages.js';
import type { Order } from '../../api/suites.js';
import { type Load, useLoad } from '../../api/use-load.js';
import { graphql } from '../../generated/gql.js';
import { addPoint, type Cell } from './cells.js';
import type { Trace } from './traces.js';

/** So that sweeping over the chart sends nothing. */
const PAUSE_MS = 150;

const TipPoints = graphql(`
  query TipPoints(
    $suite: String!
    $metric: String!
    $machine: String!
    $test: String!
    $order: String!
    $after: String
  ) {
    suite(name: $suite) {
      points(metric: $metric, machine: $machine, tests: [$test], order: $order, first: 1000, after: $after) {
        nodes {
          value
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

/** A trace's samples at a few orders, by the order's id. */
export function useSamples(
  suite: string,
  metric: string,
  trace: Trace | undefined,
  orders: readonly Order[],
): Load<Map<string, Cell>> {
  const values = [...new Set(orders.map(({ value }) => value))];
  return useLoad(
    async (signal) => {
      const cells = new Map<string, Cell>();
      if (!trace) return cells;
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      const series = { suite, metric, machine: trace.machine, test: trace.test };
      const points = await Promise.all(
        values.map((order) =>
          allNodes(
            async (after) => (await querySuite(TipPoints, { ...series, order, after }, signal)).points,
          ),
        ),
      );
      for (const point of points.flat()) addPoint(cells, point.order.id, point);
      return cells;
    },
    [suite, metric, trace?.key, values],
  );
}
