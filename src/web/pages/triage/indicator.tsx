import type { VNode } from 'preact';
import { rangeUrl } from '../../../formats/suite/repository.js';
import { median } from '../../../stats/descriptive.js';
import { querySuite } from '../../api/client.js';
import { useLoad } from '../../api/use-load.js';
import { Sparkline, type SparkPoint } from '../../chart/sparkline.js';
import { Change } from '../../components/badges.js';
import { OrderName } from '../../components/order-name.js';
import { Loaded } from '../../components/states.js';
import { formatOrder, formatValue } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type { ChangeInfoFragment } from '../../generated/graphql.js';
import { compareLink, graphLink } from '../../../formats/page-links.js';

const ORDERS_AROUND = 25;

graphql(`
  fragment PointsAround on PointConnection {
    nodes {
      value
      order {
        id
        value
        tag
      }
    }
  }
`);

// A drift can span many orders, so more is read before its end than after.
const AroundChange = graphql(`
  query AroundChange(
    $suite: String!
    $metric: String!
    $machine: String!
    $tests: [String!]!
    $end: String!
  ) {
    suite(name: $suite) {
      before: points(metric: $metric, machine: $machine, tests: $tests, beforeOrder: $end, last: 1000) {
        ...PointsAround
      }
      at: points(metric: $metric, machine: $machine, tests: $tests, order: $end, first: 1000) {
        ...PointsAround
      }
      after: points(metric: $metric, machine: $machine, tests: $tests, afterOrder: $end, first: 250) {
        ...PointsAround
      }
    }
  }
`);

/** Each order's median, as the detector takes it. */
async function readAround(
  suite: string,
  change: ChangeInfoFragment,
  signal: AbortSignal,
): Promise<SparkPoint[]> {
  const { metric, machine, test, startOrder, endOrder } = change;
  const variables = {
    suite,
    metric: metric.name,
    machine: machine.name,
    tests: [test.name],
    end: endOrder.value,
  };
  const { before, at, after } = await querySuite(AroundChange, variables, signal);

  const stops = new Map<string, { order: SparkPoint['order']; values: number[] }>();
  for (const { order, value } of [before, at, after].flatMap(({ nodes }) => nodes)) {
    const stop = stops.get(order.id) ?? { order, values: [] };
    stop.values.push(Number(value));
    stops.set(order.id, stop);
  }
  const ids = [...stops.keys()];
  const end = ids.includes(endOrder.id) ? ids.indexOf(endOrder.id) : ids.length;
  return [...stops]
    .slice(Math.max(0, ids.indexOf(startOrder.id) - ORDERS_AROUND), end + ORDERS_AROUND + 1)
    .map(([id, { order, values }]) => ({
      order,
      value: median(values),
      isMarked: id === endOrder.id,
    }));
}

export function Indicator({
  suite,
  repository,
  change,
  box,
}: {
  suite: string;
  repository: string | null;
  change: ChangeInfoFragment;
  box: VNode;
}): VNode {
  const { metric, machine, test, startOrder, endOrder } = change;
  const load = useLoad((signal) => readAround(suite, change, signal), [startOrder.id, endOrder.id]);
  const sideAt = ({ value }: { value: string }): object => ({ machine: machine.name, order: value });
  const commits = rangeUrl(repository, startOrder.value, endOrder.value);
  return (
    <article class="card">
      <h3>
        {box} <a href={graphLink(suite, [machine.name], metric.name, test.name)}>{test.name}</a>
      </h3>
      <p class="note">
        {metric.displayName} on {machine.name}
      </p>
      <p>
        <Change of={change} />, {formatValue(change.oldValue)} →{' '}
        {formatValue(change.newValue, metric.unitAbbrev)}
      </p>
      {change.evidence?.isAdjusted && (
        <p class="note">Its size was measured with the runners' speed taken out. The chart is as measured.</p>
      )}
      <Loaded load={load} what="its history">
        {(points) => <Sparkline label={`${test.name} around the change`} metric={metric} points={points} />}
      </Loaded>
      <p>
        First seen at <OrderName suite={suite} order={endOrder} />
      </p>
      <p class="links">
        <a href={compareLink(suite, metric.name, sideAt(startOrder), sideAt(endOrder))}>
          Compare {formatOrder(startOrder)} with {formatOrder(endOrder)}
        </a>
        {commits && (
          <a href={commits} rel="noreferrer">
            The commits between them
          </a>
        )}
      </p>
    </article>
  );
}
