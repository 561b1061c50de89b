import type { VNode } from 'preact';
import { branchLink } from '../../../formats/page-links.js';
import { querySuite } from '../../api/client.js';
import { BrowsePage } from '../../components/browse-page.js';
import { List } from '../../components/list.js';
import { OrderName } from '../../components/order-name.js';
import { formatTime } from '../../format.js';
import { graphql } from '../../generated/gql.js';

const BranchList = graphql(`
  query BranchList($suite: String!, $first: Int!, $after: String) {
    suite(name: $suite) {
      branches(first: $first, after: $after) {
        totalCount
        nodes {
          name
          lastRunAt
          head {
            ...OrderInfo
          }
        }
        pageInfo {
          ...NextPage
        }
      }
    }
  }
`);

export const BranchesPage = (): VNode => (
  <BrowsePage>
    {({ name: suite }) => (
      <List
        label="Branches"
        headings={['Branch', 'Head', 'Latest run']}
        read={async (page, signal) => (await querySuite(BranchList, { suite, ...page }, signal)).branches}
        inputs={suite}
        empty="This suite has only its main line. A branch appears here with its first run."
      >
        {({ name, head, lastRunAt }) => (
          <tr key={name}>
            <th scope="row">
              <a href={branchLink(suite, name)}>{name}</a>
            </th>
            <td>
              <OrderName suite={suite} order={head} compact />
            </td>
            <td class="tight">{lastRunAt && formatTime(lastRunAt)}</td>
          </tr>
        )}
      </List>
    )}
  </BrowsePage>
);
