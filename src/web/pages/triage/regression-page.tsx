import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { found, querySuite } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { useLiveTriage } from '../../api/use-live.js';
import { useLoad } from '../../api/use-load.js';
import { Badge, Bug } from '../../components/badges.js';
import { Select } from '../../components/controls.js';
import { ActionFailure, Empty, Loaded } from '../../components/states.js';
import { LONGEST_PAGE, More, useLength } from '../../components/table.js';
import { countOf, formatTime } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import { regressionLink } from '../../../formats/page-links.js';
import { go, href, useUrl } from '../../url.js';
import { ProfileDifference } from '../profile/difference.js';
import { merge, split, update } from './actions.js';
import { Cause } from './cause.js';
import { History } from './history.js';
import { Indicator } from './indicator.js';
import { RegressionForm } from './regression-form.js';
import { useSelection } from './selection.js';
import { OPEN_STATES } from './states.js';
import { ThenAndNow } from './then-and-now.js';

/** How many of the worst indicators are searched for profiles. */
const PROFILED = 6;

const RegressionDetails = graphql(`
  query RegressionDetails($suite: String!, $uuid: String!, $first: Int!, $open: [RegressionState!]!) {
    suite(name: $suite) {
      repository
      regression(uuid: $uuid) {
        title
        bug
        state
        createdAt
        updatedAt
        assignee
        ...Cause
        indicators(sort: IMPACT_DESC, first: $first) {
          totalCount
          nodes {
            ...ChangeInfo
            ...ThenAndNow
          }
        }
      }
      open: regressions(states: $open, last: 200) {
        nodes {
          uuid
          title
          createdAt
        }
      }
    }
  }
`);

export function RegressionPage(): VNode {
  const { params } = useUrl();
  const [suite, uuid] = [params.get('suite') ?? '', params.get('uuid') ?? ''];
  return <Regression key={`${suite} ${uuid}`} suite={suite} uuid={uuid} />;
}

function Regression({ suite, uuid }: { suite: string; uuid: string }): VNode {
  const [first, showMore] = useLength('rows', 12, LONGEST_PAGE);
  const [source, setSource] = useState('');
  const load = useLoad(
    async (signal) => {
      const { regression, open, repository } = await querySuite(
        RegressionDetails,
        { suite, uuid, first, open: OPEN_STATES },
        signal,
      );
      return {
        ...found(regression, 'regression'),
        repository,
        others: open.nodes.filter((each) => each.uuid !== uuid).toReversed(),
      };
    },
    null,
    [useLiveTriage(suite), first],
  );
  const selection = useSelection(load.data?.indicators.nodes);
  const action = useAction(load.reload);

  return (
    <>
      {load.error && !load.data && <h1>Regression</h1>}
      <Loaded load={load} what="the regression">
        {(regression) => {
          const { title, state, bug, createdAt, updatedAt, assignee, indicators, others, repository } =
            regression;
          const canSplit = selection.uuids.length > 0 && selection.uuids.length < indicators.totalCount;
          // A test's metrics share its profile.
          const profiled = new Map(
            indicators.nodes.map((change) => [
              JSON.stringify([change.test.name, change.machine.name]),
              change,
            ]),
          );
          return (
            <>
              <h1>{title}</h1>
              <p class="links">
                <Badge of={state} />
                <span class="note">Opened {formatTime(createdAt)}</span>
                {assignee && (
                  <span>
                    Assigned to <bdi>{assignee}</bdi>
                  </span>
                )}
                {bug && <Bug bug={bug} />}
                <a href={href('/triage', { suite })}>All regressions of {suite}</a>
              </p>
              {indicators.nodes[0] && <ThenAndNow of={indicators.nodes[0]} />}
              <div class="columns">
                <section class="card" aria-label="Details">
                  {indicators.totalCount > 0 && (
                    <Cause suite={suite} repository={repository} of={regression} />
                  )}
                  <RegressionForm
                    stored={regression}
                    action={action}
                    save={(edits) => update({ suite, uuid, ...edits })}
                  />
                  <div class="controls">
                    <Select
                      label="Another open regression"
                      value={source}
                      choices={others.map(
                        (each) => [each.uuid, `${formatTime(each.createdAt)}: ${each.title}`] as const,
                      )}
                      onChange={setSource}
                    />
                    <button
                      disabled={!others.some((each) => each.uuid === source) || action.isBusy}
                      onClick={() => action.run(() => merge(suite, uuid, [source]))}
                    >
                      Merge it into this
                    </button>
                    <button
                      disabled={state === 'IGNORED' || action.isBusy}
                      onClick={() => action.run(() => update({ suite, uuid, state: 'IGNORED' }))}
                    >
                      Ignore this regression
                    </button>
                  </div>
                </section>
                <History suite={suite} uuid={uuid} version={updatedAt} />
              </div>
              <ActionFailure action={action} />
              {[...profiled.values()].slice(0, PROFILED).map((change) => (
                <ProfileDifference key={change.uuid} suite={suite} change={change} />
              ))}
              <div class="heading">
                <h2>{countOf(indicators.totalCount, 'indicator')}</h2>
                <button
                  disabled={!canSplit || action.isBusy}
                  onClick={() =>
                    action.run(async () =>
                      go(regressionLink(suite, await split(suite, uuid, selection.uuids))),
                    )
                  }
                >
                  Split off the selected
                </button>
              </div>
              {indicators.totalCount === 0 && (
                <Empty>It has none, as after a merge. Its history says where they went.</Empty>
              )}
              <div class="tiles">
                {indicators.nodes.map((change) => (
                  <Indicator
                    key={change.uuid}
                    suite={suite}
                    repository={repository}
                    change={change}
                    box={selection.boxOf(change.uuid, `${change.test.name} on ${change.machine.name}`)}
                  />
                ))}
              </div>
              <More shown={indicators.nodes.length} total={indicators.totalCount} onClick={showMore} />
            </>
          );
        }}
      </Loaded>
    </>
  );
}
