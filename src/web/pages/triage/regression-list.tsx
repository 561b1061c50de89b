import type { VNode } from 'preact';
import { querySuite } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { useLoad } from '../../api/use-load.js';
import { Badge, Bug, Change } from '../../components/badges.js';
import { Filter } from '../../components/controls.js';
import { OrderName } from '../../components/order-name.js';
import { ActionFailure, Empty, Loaded } from '../../components/states.js';
import { LONGEST_PAGE, More, Table, useLength } from '../../components/table.js';
import { Tabs } from '../../components/tabs.js';
import { formatTime, NOTHING, wordsOf } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import { regressionLink } from '../../../formats/page-links.js';
import { adjustParams, hrefHere, useUrl } from '../../url.js';
import { merge, update } from './actions.js';
import { useSelection } from './selection.js';
import { SortSelect, useSort } from './sorting.js';
import { OPEN_STATES, STATES } from './states.js';
import { Drift } from './drift.js';

const Regressions = graphql(`
  query Regressions(
    $suite: String!
    $states: [RegressionState!]!
    $q: String
    $assignee: String
    $sort: RegressionSort!
    $first: Int!
  ) {
    suite(name: $suite) {
      regressions(states: $states, q: $q, assignee: $assignee, sort: $sort, first: $first) {
        totalCount
        nodes {
          uuid
          title
          bug
          state
          createdAt
          assignee
          ...Cause
          indicators(sort: IMPACT_DESC, first: 1) {
            totalCount
            nodes {
              oldValue
              newValue
              direction
            }
          }
        }
      }
    }
  }
`);

const StateCounts = graphql(`
  query StateCounts($suite: String!, $q: String, $assignee: String) {
    suite(name: $suite) {
      DETECTED: regressions(states: [DETECTED], q: $q, assignee: $assignee, first: 0) {
        totalCount
      }
      STAGED: regressions(states: [STAGED], q: $q, assignee: $assignee, first: 0) {
        totalCount
      }
      ACTIVE: regressions(states: [ACTIVE], q: $q, assignee: $assignee, first: 0) {
        totalCount
      }
      DETECTED_FIXED: regressions(states: [DETECTED_FIXED], q: $q, assignee: $assignee, first: 0) {
        totalCount
      }
      FIXED: regressions(states: [FIXED], q: $q, assignee: $assignee, first: 0) {
        totalCount
      }
      NOT_TO_BE_FIXED: regressions(states: [NOT_TO_BE_FIXED], q: $q, assignee: $assignee, first: 0) {
        totalCount
      }
      IGNORED: regressions(states: [IGNORED], q: $q, assignee: $assignee, first: 0) {
        totalCount
      }
    }
  }
`);

const OPEN = { name: 'open', states: OPEN_STATES };
const GROUPS = [OPEN, ...STATES.map((state) => ({ name: state.toLowerCase(), states: [state] }))];

export function RegressionList({ suite, version }: { suite: string; version: number }): VNode {
  const { params } = useUrl();
  const { name, states } = GROUPS.find((each) => each.name === params.get('state')) ?? OPEN;
  const filter = { q: params.get('q') ?? '', assignee: params.get('assignee') ?? '' };
  const sort = useSort();
  const [first, showMore] = useLength('rows', 50, LONGEST_PAGE);
  const load = useLoad(
    async (signal) =>
      (await querySuite(Regressions, { suite, states, ...filter, sort, first }, signal)).regressions,
    [name, filter, sort],
    [version, first],
  );
  const { data: counts } = useLoad(
    (signal) => querySuite(StateCounts, { suite, ...filter }, signal),
    filter,
    version,
  );
  const selection = useSelection(load.data?.nodes.toSorted((a, b) => a.createdAt.localeCompare(b.createdAt)));
  const action = useAction(load.reload);
  const [oldest, ...others] = selection.uuids;
  const tabs = GROUPS.map((each) => ({
    value: each.name,
    text: wordsOf(each.name),
    count: counts && each.states.reduce((sum, state) => sum + counts[state].totalCount, 0),
  }));

  return (
    <section aria-label="Regressions">
      <div class="controls">
        <Filter
          label="Words"
          hint="In the title, bug or notes"
          value={filter.q}
          onChange={(q) => adjustParams({ q })}
        />
        <Filter
          label="Assignee"
          hint="The whole name"
          value={filter.assignee}
          onChange={(assignee) => adjustParams({ assignee })}
        />
        <SortSelect byImpact="Worst first" />
      </div>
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
              {filter.q || filter.assignee
                ? `No regression that matches is ${wordsOf(name).toLowerCase()}. The tabs count the matches in the other states.`
                : `No regression is ${wordsOf(name).toLowerCase()}. New ones appear here as runs are examined; the tabs hold the rest.`}{' '}
            </Empty>
          ) : (
            <>
              <Table
                label="Regressions"
                headings={[
                  'Select',
                  'Regression',
                  'State',
                  '>Worst',
                  '>Indicators',
                  'First seen at',
                  'Assignee',
                  'Opened',
                ]}
                rows={nodes}
                step={Infinity}
              >
                {({ uuid, title, state, bug, createdAt, assignee, range, indicators }) => (
                  <tr key={uuid}>
                    <td class="tight">{selection.boxOf(uuid, title)}</td>
                    <th scope="row">
                      <a href={regressionLink(suite, uuid)}>{title}</a>
                      {bug && (
                        <span class="note block">
                          <Bug bug={bug} />
                        </span>
                      )}{' '}
                    </th>
                    <td>
                      <Badge of={state} />
                    </td>
                    <td class="number">
                      {indicators.nodes.map((worst) => (
                        <Change of={worst} />
                      ))}
                    </td>
                    <td class="number">{indicators.totalCount}</td>
                    <td>
                      {range?.isDrift ? (
                        <Drift suite={suite} of={range} />
                      ) : range ? (
                        <OrderName suite={suite} order={range.endOrder} compact />
                      ) : indicators.totalCount > 1 ? (
                        'Several orders'
                      ) : (
                        NOTHING
                      )}
                    </td>
                    <td>{assignee && <a href={hrefHere({ assignee })}>{assignee}</a>}</td>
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
