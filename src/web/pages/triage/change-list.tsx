import type { VNode } from 'preact';
import { querySuite } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { useLoad } from '../../api/use-load.js';
import { Change } from '../../components/badges.js';
import { OrderName } from '../../components/order-name.js';
import { ActionFailure, Empty, Loaded } from '../../components/states.js';
import { LONGEST_PAGE, More, Table, useLength } from '../../components/table.js';
import { graphql } from '../../generated/gql.js';
import { graphLink, regressionLink } from '../../../formats/page-links.js';
import { go } from '../../url.js';
import { group, setIgnored } from './actions.js';
import { useSelection } from './selection.js';
import { SortSelect, useSort } from './sorting.js';
import { Drift, isDrift } from './drift.js';

graphql(`
  fragment ChangeInfo on FieldChange {
    uuid
    oldValue
    newValue
    direction
    evidence {
      method
      isAdjusted
    }
    test {
      name
    }
    machine {
      name
    }
    metric {
      ...MetricInfo
    }
    startOrder {
      id
      value
      tag
    }
    endOrder {
      id
      value
      tag
      commit {
        ...CommitInfo
      }
    }
  }
`);

const Changes = graphql(`
  query Changes(
    $suite: String!
    $status: FieldChangeStatus!
    $direction: Direction
    $sort: FieldChangeSort!
    $first: Int!
  ) {
    suite(name: $suite) {
      fieldChanges(status: $status, direction: $direction, sort: $sort, first: $first) {
        totalCount
        nodes {
          ...ChangeInfo
        }
      }
    }
  }
`);

export const CHANGE_LISTS = [
  {
    name: 'improvements',
    title: 'Improvements',
    filter: { status: 'UNASSIGNED', direction: 'IMPROVEMENT' },
    ifEmpty: 'No improvement is waiting to be looked at.',
  },
  {
    name: 'unassigned',
    title: 'Unassigned changes',
    filter: { status: 'UNASSIGNED', direction: 'REGRESSION' },
    ifEmpty: 'Every change for the worse is in a regression or ignored, so there is nothing to do.',
  },
  {
    name: 'ignored',
    title: 'Ignored changes',
    filter: { status: 'IGNORED' },
    ifEmpty: 'No field change is ignored.',
  },
] as const;

interface Props {
  suite: string;
  list: (typeof CHANGE_LISTS)[number];
  version: number;
}

export function ChangeList({ suite, list, version }: Props): VNode {
  const areIgnored = list.name === 'ignored';
  const sort = useSort();
  const [first, showMore] = useLength('rows.changes', 50, LONGEST_PAGE);
  const load = useLoad(
    async (signal) =>
      (await querySuite(Changes, { suite, ...list.filter, sort, first }, signal)).fieldChanges,
    sort,
    [version, first],
  );
  const selection = useSelection(load.data?.nodes);
  const action = useAction(load.reload);
  const isIdle = selection.uuids.length === 0 || action.isBusy;

  return (
    <section aria-label={list.title}>
      <div class="heading">
        <div class="controls">
          <SortSelect byImpact="Largest first" />
        </div>
        <div class="controls">
          <button
            disabled={isIdle}
            onClick={() =>
              action.run(async () => go(regressionLink(suite, await group(suite, selection.uuids))))
            }
          >
            Open a regression
          </button>
          <button
            disabled={isIdle}
            onClick={() =>
              action.run(() => selection.forEach((uuid) => setIgnored(suite, uuid, !areIgnored)))
            }
          >
            {areIgnored ? 'Stop ignoring' : 'Ignore'}
          </button>
        </div>
      </div>
      <ActionFailure action={action} />
      <Loaded load={load} what="the field changes">
        {({ nodes, totalCount }) =>
          totalCount === 0 ? (
            <Empty>{list.ifEmpty} </Empty>
          ) : (
            <>
              <Table
                label="Field changes"
                headings={['Select', 'Test', 'Machine', 'Metric', '>Change', 'First seen at']}
                rows={nodes}
                step={Infinity}
              >
                {(change) => {
                  const { uuid, test, machine, metric } = change;
                  return (
                    <tr key={uuid}>
                      <td class="tight">{selection.boxOf(uuid, `${test.name} on ${machine.name}`)}</td>
                      <th scope="row">
                        <a href={graphLink(suite, [machine.name], metric.name, test.name)}>{test.name}</a>
                      </th>
                      <td>{machine.name}</td>
                      <td>{metric.displayName}</td>
                      <td class="number">
                        <Change of={change} />
                      </td>
                      <td>
                        {isDrift(change) ? (
                          <Drift suite={suite} of={change} />
                        ) : (
                          <OrderName suite={suite} order={change.endOrder} compact />
                        )}
                      </td>
                    </tr>
                  );
                }}
              </Table>
              <More shown={nodes.length} total={totalCount} onClick={showMore} />
            </>
          )
        }
      </Loaded>
    </section>
  );
}
