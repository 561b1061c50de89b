import type { VNode } from 'preact';
import { machineLink, runLink } from '../../../formats/page-links.js';
import { querySuite } from '../../api/client.js';
import { useLoad } from '../../api/use-load.js';
import { OrderName } from '../../components/order-name.js';
import { Loaded } from '../../components/states.js';
import { Table } from '../../components/table.js';
import { formatTime } from '../../format.js';
import { graphql } from '../../generated/gql.js';

const LatestRuns = graphql(`
  query LatestRuns($suite: String!) {
    suite(name: $suite) {
      runs(first: 6, sort: SUBMISSION_DESC) {
        nodes {
          uuid
          startTime
          machine {
            name
          }
          order {
            ...OrderInfo
          }
        }
      }
    }
  }
`);

export function RecentRuns({ suite }: { suite: string }): VNode {
  const load = useLoad((signal) => querySuite(LatestRuns, { suite }, signal), suite);
  return (
    <>
      <h3>Recent runs</h3>
      <Loaded load={load} what="the runs">
        {({ runs }) => (
          <Table label="Recent runs" headings={['Started', 'Machine', 'Order']} rows={runs.nodes}>
            {({ uuid, order, machine, startTime }) => (
              <tr key={uuid}>
                <td class="tight">
                  <a href={runLink(suite, uuid)}>{formatTime(startTime)}</a>
                </td>
                <td>
                  <a href={machineLink(suite, machine.name)}>{machine.name}</a>
                </td>
                <td>
                  <OrderName suite={suite} order={order} compact />
                </td>
              </tr>
            )}
          </Table>
        )}
      </Loaded>
    </>
  );
}
