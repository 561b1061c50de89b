import type { VNode } from 'preact';
import { querySuite } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { useLoad } from '../../api/use-load.js';
import { Badge, Bug } from '../../components/badges.js';
import { ActionFailure, Empty, Loaded } from '../../components/states.js';
import { LONGEST_PAGE, More, Table, useLength } from '../../components/table.js';
import { Tabs } from '../../components/tabs.js';
import { formatOrder, formatTime, wordsOf } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import { regressionLink } from '../../../formats/page-links.js';
import { useUrl } from '../../url.js';
import { merge, update } from './actions.js';
import { useSelection } from './selection.js';
import { OPEN_STATES, STATES } from './states.js';

const Regressions = graphql(`
  query Regressions($suite: String!, $states: [RegressionState!]!, $last: Int!) {
    suite(name: $suite) {
      regressions(states: $states, last: $last) {
        totalCount
        nodes {
          uuid
          title
          bug
          state
          createdAt
          indicators(first: 1) {
            totalCount
            nodes {
              endOrder {
                value
                tag
              }
            }
          }
        }
      }
    }
  }
`);

const StateCounts = graphql(`
  query StateCounts($suite: String!) {
    suite(name: $suite) {
      DETECTED: regressions(states: [DETECTED], first: 0) {
        totalCount
      }
      STAGED: regressions(states: [STAGED], first: 0) {
        totalCount
      }
      ACTIVE: regressions(states: [ACTIVE], first: 0) {
        totalCount
      }
      DETECTED_FIXED: regressions(states: [DETECTED_FIXED], first: 0) {
        totalCount
      }
      FIXED: regressions(states: [FIXED], first: 0) {
        totalCount
      }
      NOT_TO_BE_FIXED: regressions(states: [NOT_TO_BE_FIXED], first: 0) {
        totalCount
      }
      IGNORED: regressions(states: [IGNORED], first: 0) {
        totalCount
      }
    }
  }
`);

const OPEN = { name: 'open', states: OPEN_STATES };
const GROUPS = [OPEN, ...STATES.map((state) => ({ name: state.toLowerCase(), states: [state] }))];

export function RegressionList({ suite, version }: { suite: string; version: number }): VNode {
  const asked = useUrl().params.get('state');
  const { name, states } = GROUPS.find((each) => each.name === asked) ?? OPEN;
  const [last, showMore] = useLength('rows', 50, LONGEST_PAGE);
  const load = useLoad(
    async (signal) => (await querySuite(Regressions, { suite, states, last }, signal)).regressions,
    name,
    [version, last],
  );
  const { data: counts } = useLoad((signal) => querySuite(StateCounts, { suite }, signal), null, version);
  const selection = useSelection(load.data?.nodes);
  const action = useAction(load.reload);
  const [oldest, ...others] = selection.uuids;
  const tabs = GROUPS.map((each) => ({
    value: each.name,
    text: wordsOf(each.name),
    count: counts && each.states.reduce((sum, state) => sum + counts[state].totalCount, 0),
  }));

  return (
    <section aria-label="Regressions">
      <h2>Regressions</h2>
      <div class="heading">
        <Tabs param="state" value={name} tabs={tabs} />
        <div class="controls">
          <button
            disabled={others.length === 0 || action.isBusy}
            onClick={() => oldest && action.run(() => merge(suite, oldest, others))}
          >
            Merge into the oldest
          </button>
          <button
            disabled={!oldest || action.isBusy}
            onClick={() =>
              action.run(() => selection.forEach((uuid) => update({ suite, uuid, state: 'IGNORED' })))
            }
          >
            Ignore
          </button>
        </div>
      </div>
      <ActionFailure action={action} />
      <Loaded load={load} what="the regressions">
        {({ nodes, totalCount }) =>
          totalCount === 0 ? (
            <Empty>
              No regression is {wordsOf(name).toLowerCase()}. New ones appear here as runs are examined; the
              tabs hold the rest.
            </Empty>
          ) : (
            <>
              <Table
                label="Regressions"
                headings={['Select', 'Regression', 'State', 'Order', '>Indicators', 'Bug', 'Opened']}
                rows={nodes.toReversed()}
                step={Infinity}
              >
                {({ uuid, title, state, bug, createdAt, indicators }) => (
                  <tr key={uuid}>
                    <td class="tight">{selection.boxOf(uuid, title)}</td>
                    <th scope="row">
                      <a href={regressionLink(suite, uuid)}>{title}</a>
                    </th>
                    <td>
                      <Badge of={state} />
                    </td>
                    <td>{indicators.nodes.map(({ endOrder }) => formatOrder(endOrder))}</td>
                    <td class="number">{indicators.totalCount}</td>
                    <td>
                      <Bug bug={bug} />
                    </td>
                    <td class="tight">{formatTime(createdAt)}</td>
                  </tr>
                )}
              </Table>
              <More shown={nodes.length} total={totalCount} onClick={showMore} />
            </>
          )
        }
      </Loaded>
    </section>
  );
}
