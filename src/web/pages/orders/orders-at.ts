import { found, querySuite, RequestError } from '../../api/client.js';
import { graphql } from '../../generated/gql.js';
import type { ListedOrderFragment } from '../../generated/graphql.js';

graphql(`
  fragment ListedOrder on Order {
    ordinal
    fields
    ...OrderRow
  }
`);

const OrderAt = graphql(`
  query OrderAt($suite: String!, $value: String!) {
    suite(name: $suite) {
      order(value: $value) {
        ...ListedOrder
      }
    }
  }
`);

const OrdersOfRuns = graphql(`
  query OrdersOfRuns($suite: String!, $value: String!) {
    suite(name: $suite) {
      orderFields {
        name
      }
      runs(order: $value, sort: ORDER_DESC, first: 200) {
        nodes {
          order {
            ...ListedOrder
          }
        }
      }
    }
  }
`);

/** `further` has the fields that tell it from others with its value, if there are any. */
export type FoundOrder = ListedOrderFragment & { further?: object };

type Orders = [FoundOrder, ...FoundOrder[]];

/** The orders with this value, newest first. There are several only in a suite with further order fields. */
export async function ordersAt(suite: string, value: string, signal: AbortSignal): Promise<Orders> {
  try {
    return [found((await querySuite(OrderAt, { suite, value }, signal)).order, 'order')];
  } catch (error) {
    if (!(error instanceof RequestError && error.code === 'CONFLICT')) throw error;
    const { runs, orderFields } = await querySuite(OrdersOfRuns, { suite, value }, signal);
    const orders = runs.nodes.map(({ order }) => {
      const further = Object.entries(order.fields as object).filter(
        ([name]) => name !== orderFields[0]?.name,
      );
      return { ...order, further: Object.fromEntries(further) };
    });
    const [first, ...others] = new Map(orders.map((order) => [order.id, order])).values();
    if (!first) throw error;
    return [first, ...others];
  }
}
