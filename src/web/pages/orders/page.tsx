import type { VNode } from 'preact';
import { branchLink, machineLink } from '../../../formats/page-links.js';
import { found, mutate, querySuite } from '../../api/client.js';
import { useLoad } from '../../api/use-load.js';
import { BackTo } from '../../components/browse-page.js';
import { Facts, factsOf } from '../../components/facts.js';
import { List } from '../../components/list.js';
import { Confirm, Manage, TextForm, TO_THE_TRASH } from '../../components/manage.js';
import { OrderName, OrderRange } from '../../components/order-name.js';
import { RUN_HEADINGS, RunCells } from '../../components/run-links.js';
import { Loaded } from '../../components/states.js';
import { formatOrder, shortOrder } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import { goInstead, href, useUrl } from '../../url.js';
import { type FoundOrder, ordersAt } from './orders-at.js';

const OrderDetails = graphql(`
  query OrderDetails($suite: String!, $value: String!, $fields: JSON) {
    suite(name: $suite) {
      repository
      order(value: $value, fields: $fields) {
        ...OrderInfo
        metadata
        previous {
          ...OrderInfo
        }
        next {
          ...OrderInfo
        }
      }
    }
  }
`);

const OrderRuns = graphql(`
  query OrderRuns($suite: String!, $value: String!, $fields: JSON, $first: Int!, $after: String) {
    suite(name: $suite) {
      order(value: $value, fields: $fields) {
        runs(first: $first, after: $after) {
          totalCount
          nodes {
            ...RunLinks
            machine {
              name
            }
          }
          pageInfo {
            ...NextPage
          }
        }
      }
    }
  }
`);

const TagOrder = graphql(`
  mutation TagOrder($suite: String!, $value: String!, $fields: JSON, $tag: String) {
    updateOrder(input: { suite: $suite, value: $value, fields: $fields, tag: $tag }) {
      order {
        id
      }
    }
  }
`);

const DeleteOrder = graphql(`
  mutation DeleteOrder($suite: String!, $value: String!, $fields: JSON) {
    deleteOrder(input: { suite: $suite, value: $value, fields: $fields }) {
      deletedId
    }
  }
`);

interface Address {
  suite: string;
  value: string;
  fields: unknown;
}

/** Every order with the value, so that a link needs no further order fields. */
export function OrderPage(): VNode {
  const { params } = useUrl();
  const [suite, value] = [params.get('suite') ?? '', params.get('value') ?? ''];
  const load = useLoad((signal) => ordersAt(suite, value, signal), [suite, value]);
  return (
    <>
      <BackTo list="/orders" suite={suite} />
      <h1>Order {shortOrder(value)}</h1>
      <Loaded load={load} what="the order">
        {(orders) => orders.map((order) => <Order key={order.id} suite={suite} order={order} />)}
      </Loaded>
    </>
  );
}

function Order({ suite, order: { value, fields, further } }: { suite: string; order: FoundOrder }): VNode {
  const address = { suite, value, fields: further };
  const load = useLoad(async (signal) => {
    const { repository, order } = await querySuite(OrderDetails, address, signal);
    return { repository, order: found(order, 'order') };
  }, address);

  return (
    <Loaded load={load} what="the order">
      {({ repository, order }) => {
        const {
          previous,
          next,
          commit: { branch },
        } = order;
        return (
          <section>
            <p>
              <OrderName suite={suite} order={order} />
            </p>
            <Facts
              of={[
                ...factsOf(fields),
                ['Branch', branch && <a href={branchLink(suite, branch)}>{branch}</a>],
                ['Previous', previous && <OrderName suite={suite} order={previous} compact />],
                ['Next', next && <OrderName suite={suite} order={next} compact />],
                [
                  'Since the previous',
                  repository && previous && (
                    <OrderRange suite={suite} from={previous} to={order} repository={repository} />
                  ),
                ],
                ...factsOf(order.metadata),
              ]}
            />
            <Manage suite={suite} summary="Tag or delete" after={load.reload}>
              {({ run }) => (
                <>
                  <TextForm
                    label="Tag"
                    value={order.tag}
                    button="Set the tag"
                    onSubmit={(tag) => run(() => mutate(TagOrder, { ...address, tag: tag || null }))}
                  />
                  <Confirm
                    question={`Delete the order ${formatOrder(order)}? ${TO_THE_TRASH}`}
                    onYes={() => run(() => remove(address))}
                  >
                    Delete the order
                  </Confirm>
                </>
              )}
            </Manage>
            <h2>Runs</h2>
            <Runs {...address} />
          </section>
        );
      }}
    </Loaded>
  );
}

async function remove(address: Address): Promise<void> {
  await mutate(DeleteOrder, { ...address });
  goInstead(href('/orders', { suite: address.suite }));
}

const Runs = ({ suite, value, fields }: Address): VNode => (
  <List
    label="Runs"
    headings={['Machine', ...RUN_HEADINGS]}
    read={async (page, signal) =>
      found((await querySuite(OrderRuns, { suite, value, fields, ...page }, signal)).order, 'order').runs
    }
    inputs={[suite, value, fields]}
    empty="No machine has a run at this order."
  >
    {(run) => (
      <tr key={run.uuid}>
        <th scope="row">
          <a href={machineLink(suite, run.machine.name)}>{run.machine.name}</a>
        </th>
        <RunCells suite={suite} run={run} />
      </tr>
    )}
  </List>
);
