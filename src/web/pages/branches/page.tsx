import type { VNode } from 'preact';
import { compareLink, graphLink, machineLink, runLink } from '../../../formats/page-links.js';
import { found, mutate, querySuite } from '../../api/client.js';
import { realMetrics } from '../../api/suites.js';
import { useLoad } from '../../api/use-load.js';
import { BackTo } from '../../components/browse-page.js';
import { Facts } from '../../components/facts.js';
import { Confirm, Manage, TO_THE_TRASH } from '../../components/manage.js';
import { OrderName } from '../../components/order-name.js';
import { Empty, Loaded } from '../../components/states.js';
import { Table } from '../../components/table.js';
import { formatTime } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type { BranchDetailsFragment } from '../../generated/graphql.js';
import { goInstead, href, useUrl } from '../../url.js';
import { OrderList } from '../orders/order-list.js';

graphql(`
  fragment BranchDetails on Branch {
    name
    head {
      ...OrderInfo
      runs(first: 200) {
        nodes {
          uuid
          startTime
          machine {
            name
          }
          metrics {
            ...MetricInfo
          }
        }
      }
    }
    base {
      ...OrderInfo
      runs(first: 1000) {
        nodes {
          machine {
            name
          }
        }
      }
    }
  }
`);

const OneBranch = graphql(`
  query OneBranch($suite: String!, $name: String!) {
    suite(name: $suite) {
      branch(name: $name) {
        ...BranchDetails
      }
    }
  }
`);

const DeleteBranch = graphql(`
  mutation DeleteBranch($suite: String!, $name: String!) {
    deleteBranch(input: { suite: $suite, name: $name }) {
      deletedOrderIds
    }
  }
`);

export function BranchPage(): VNode {
  const { params } = useUrl();
  const [suite, name] = [params.get('suite') ?? '', params.get('name') ?? ''];
  const load = useLoad(
    async (signal) => found((await querySuite(OneBranch, { suite, name }, signal)).branch, 'branch'),
    [suite, name],
  );
  async function remove(): Promise<void> {
    await mutate(DeleteBranch, { suite, name });
    goInstead(href('/branches', { suite }));
  }

  return (
    <>
      <BackTo list="/branches" suite={suite} />
      <h1>Branch {name}</h1>
      <Loaded load={load} what="the branch">
        {(branch) => (
          <>
            <Facts
              of={[
                ['Head', <OrderName suite={suite} order={branch.head} />],
                [
                  'Base',
                  branch.base ? (
                    <OrderName suite={suite} order={branch.base} />
                  ) : (
                    'None of its ancestors is on the main line.'
                  ),
                ],
              ]}
            />
            <Manage suite={suite} summary="Delete">
              {({ run }) => (
                <Confirm
                  question={`Delete the branch ${name} and its orders? ${TO_THE_TRASH}`}
                  onYes={() => run(remove)}
                >
                  Delete the branch
                </Confirm>
              )}
            </Manage>
            <h2>Runs at its head</h2>
            <HeadRuns suite={suite} branch={branch} />
            <h2>Orders since its base</h2>
            <OrderList suite={suite} branch={name} from={branch.base?.value} />
          </>
        )}
      </Loaded>
    </>
  );
}

function HeadRuns({
  suite,
  branch: { name, head, base },
}: {
  suite: string;
  branch: BranchDetailsFragment;
}): VNode {
  if (head.runs.nodes.length === 0) return <Empty>No machine has a run at its head.</Empty>;
  const atBase = new Set(base?.runs.nodes.map(({ machine }) => machine.name));
  return (
    <Table
      label="Runs"
      headings={['Machine', 'Run', 'Comparison', 'Graph']}
      rows={head.runs.nodes}
      param="rows.runs"
    >
      {(run) => {
        const [machine, metric] = [run.machine.name, realMetrics(run)[0]?.name];
        return (
          <tr key={run.uuid}>
            <th scope="row">
              <a href={machineLink(suite, machine)}>{machine}</a>
            </th>
            <td class="tight">
              <a href={runLink(suite, run.uuid)}>{formatTime(run.startTime)}</a>
            </td>
            <td class="tight">
              {atBase.has(machine) ? (
                <a href={compareLink(suite, metric, { machine, order: base?.value }, { run: run.uuid })}>
                  With the base
                </a>
              ) : (
                <span class="note">No run at the base</span>
              )}
            </td>
            <td class="tight">
              <a href={graphLink(suite, [machine], metric, undefined, name)}>Graph</a>
            </td>
          </tr>
        );
      }}
    </Table>
  );
}
