import type { VNode } from 'preact';
import { querySuite } from '../../api/client.js';
import { List } from '../../components/list.js';
import { OrderName } from '../../components/order-name.js';
import { HowToSubmit } from '../../components/suite-page.js';
import { formatTime, formatValue } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type { OrderRowFragment } from '../../generated/graphql.js';

graphql(`
  fragment OrderRow on Order {
    id
    ...OrderInfo
    runs(first: 1, sort: START_TIME_DESC) {
      totalCount
      nodes {
        startTime
      }
    }
  }
`);

const OrderPages = graphql(`
  query OrderPages(
    $suite: String!
    $branch: String
    $from: String
    $before: String
    $first: Int!
    $after: String
  ) {
    suite(name: $suite) {
      orders(
        branch: $branch
        afterOrder: $from
        beforeOrder: $before
        sort: ORDINAL_DESC
        first: $first
        after: $after
      ) {
        totalCount
        nodes {
          ...OrderRow
        }
        pageInfo {
          ...NextPage
        }
      }
    }
  }
`);

interface Props {
  suite: string;
  branch?: string | null;
  /** The value of the last order to leave out. */
  from?: string | null | undefined;
  /** The orders that end the list, as the API's bound leaves them out. */
  last?: readonly OrderRowFragment[];
}

const haveCommits = (orders: OrderRowFragment[]): boolean =>
  orders.some(({ commit }) => commit.author ?? commit.time);

/** Newest first. */
export function OrderList({ suite, branch, from, last = [] }: Props): VNode {
  const filter = { suite, branch, from, before: last[0]?.value };
  return (
    <List<OrderRowFragment>
      label="Orders"
      headings={(all) => [
        'Order',
        ...(haveCommits(all) ? ['Author', 'Committed'] : []),
        '>Runs',
        'Latest run',
      ]}
      read={async (page, signal) => {
        const { nodes, totalCount, pageInfo } = (await querySuite(OrderPages, { ...filter, ...page }, signal))
          .orders;
        return {
          nodes: page.after ? nodes : [...last, ...nodes],
          totalCount: totalCount + last.length,
          pageInfo,
        };
      }}
      inputs={filter}
      empty={from ? 'No order comes after it.' : <HowToSubmit suite={suite} />}
    >
      {(order, all) => (
        <tr key={order.id}>
          <th scope="row">
            <OrderName suite={suite} order={order} compact />
          </th>
          {haveCommits(all) && (
            <>
              <td class="tight">
                <bdi>{order.commit.author}</bdi>
              </td>
              <td class="tight">{order.commit.time && formatTime(order.commit.time)}</td>
            </>
          )}
          <td class="number tight">{formatValue(order.runs.totalCount)}</td>
          <td class="tight">{order.runs.nodes.map(({ startTime }) => formatTime(startTime))}</td>
        </tr>
      )}
    </List>
  );
}
