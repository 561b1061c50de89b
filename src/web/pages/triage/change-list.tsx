import type { VNode } from 'preact';
import { querySuite } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { useLoad } from '../../api/use-load.js';
import { Change } from '../../components/badges.js';
import { ActionFailure, Empty, Loaded } from '../../components/states.js';
import { LONGEST_PAGE, More, Table, useLength } from '../../components/table.js';
import { Tabs } from '../../components/tabs.js';
import { formatOrder } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import { graphLink, regressionLink } from '../../../formats/page-links.js';
import { go, useUrl } from '../../url.js';
import { group, setIgnored } from './actions.js';
import { useSelection } from './selection.js';

graphql(`
  fragment ChangeInfo on FieldChange {
    uuid
    oldValue
    newValue
    direction
    evidence {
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
  query Changes($suite: String!, $status: FieldChangeStatus!, $first: Int!) {
    suite(name: $suite) {
      fieldChanges(status: $status, first: $first) {
        totalCount
        nodes {
          ...ChangeInfo
        }
      }
    }
  }
`);

const TABS = [
  { value: 'unassigned', text: 'Unassigned' },
  { value: 'ignored', text: 'Ignored' },
];

export function ChangeList({ suite, version }: { suite: string; version: number }): VNode {
  const areIgnored = useUrl().params.get('changes') === 'ignored';
  const status = areIgnored ? 'IGNORED' : 'UNASSIGNED';
  const [first, showMore] = useLength('rows.changes', 50, LONGEST_PAGE);
  const load = useLoad(
    async (signal) => (await querySuite(Changes, { suite, status, first }, signal)).fieldChanges,
    status,
    [version, first],
  );
  const selection = useSelection(load.data?.nodes);
  const action = useAction(load.reload);
  const isIdle = selection.uuids.length === 0 || action.isBusy;

  return (
    <section aria-label="Field changes">
      <h2>Field changes</h2>
      <div class="heading">
        <Tabs param="changes" value={status.toLowerCase()} tabs={TABS} />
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
            <Empty>
              {areIgnored
                ? 'No field change is ignored.'
                : 'Every field change is in a regression or ignored, so there is nothing to do.'}
            </Empty>
          ) : (
            <>
              <Table
                label="Field changes"
                headings={['Select', 'Test', 'Machine', 'Metric', '>Change', 'Orders']}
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
                      <td class="tight">
                        {formatOrder(change.startOrder)} → {formatOrder(change.endOrder)}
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
