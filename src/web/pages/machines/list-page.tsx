import type { VNode } from 'preact';
import { machineLink, runLink } from '../../../formats/page-links.js';
import { querySuite } from '../../api/client.js';
import { BrowsePage } from '../../components/browse-page.js';
import { List } from '../../components/list.js';
import { OrderName } from '../../components/order-name.js';
import { HowToSubmit } from '../../components/suite-page.js';
import { formatTime, formatValue } from '../../format.js';
import { graphql } from '../../generated/gql.js';

const MachineList = graphql(`
  query MachineList($suite: String!, $first: Int!, $after: String) {
    suite(name: $suite) {
      machines(first: $first, after: $after) {
        totalCount
        nodes {
          name
          runs(first: 1, sort: START_TIME_DESC) {
            totalCount
            nodes {
              uuid
              startTime
              order {
                ...OrderInfo
              }
            }
          }
        }
        pageInfo {
          ...NextPage
        }
      }
    }
  }
`);

export const MachinesPage = (): VNode => (
  <BrowsePage>
    {({ name: suite }) => (
      <List
        label="Machines"
        headings={['Machine', '>Runs on the main line', 'Latest run', 'Its order']}
        read={async (page, signal) => (await querySuite(MachineList, { suite, ...page }, signal)).machines}
        inputs={suite}
        empty={<HowToSubmit suite={suite} />}
      >
        {({
          name,
          runs: {
            totalCount,
            nodes: [run],
          },
        }) => (
          <tr key={name}>
            <th scope="row">
              <a href={machineLink(suite, name)}>{name}</a>
            </th>
            <td class="number tight">{formatValue(totalCount)}</td>
            <td class="tight">{run && <a href={runLink(suite, run.uuid)}>{formatTime(run.startTime)}</a>}</td>
            <td>{run && <OrderName suite={suite} order={run.order} compact />}</td>
          </tr>
        )}
      </List>
    )}
  </BrowsePage>
);
