import type { VNode } from 'preact';
import { graphLink, machineLink, regressionLink } from '../../../formats/page-links.js';
import { found, mutate, querySuite } from '../../api/client.js';
import { realMetrics } from '../../api/suites.js';
import { useLoad } from '../../api/use-load.js';
import { Badge } from '../../components/badges.js';
import { BackTo } from '../../components/browse-page.js';
import { Facts, factsOf } from '../../components/facts.js';
import { List } from '../../components/list.js';
import { Confirm, Manage, TextForm, TO_THE_TRASH } from '../../components/manage.js';
import { OrderName } from '../../components/order-name.js';
import { RUN_HEADINGS, RunCells } from '../../components/run-links.js';
import { Loaded } from '../../components/states.js';
import { graphql } from '../../generated/gql.js';
import { goInstead, href, useUrl } from '../../url.js';
import { OPEN_STATES } from '../triage/states.js';

const MachineDetails = graphql(`
  query MachineDetails($suite: String!, $name: String!, $open: [RegressionState!]!) {
    suite(name: $suite) {
      machine(name: $name) {
        info
        runs(first: 1, sort: ORDER_DESC) {
          nodes {
            metrics {
              ...MetricInfo
            }
          }
        }
      }
      regressions(machine: $name, states: $open, last: 5) {
        totalCount
        nodes {
          uuid
          title
          state
        }
      }
    }
  }
`);

const MachineRuns = graphql(`
  query MachineRuns($suite: String!, $name: String!, $first: Int!, $after: String) {
    suite(name: $suite) {
      runs(machine: $name, sort: ORDER_DESC, first: $first, after: $after) {
        totalCount
        nodes {
          ...RunLinks
          order {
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

const RenameMachine = graphql(`
  mutation RenameMachine($suite: String!, $name: String!, $newName: String!) {
    updateMachine(input: { suite: $suite, name: $name, newName: $newName }) {
      machine {
        name
      }
    }
  }
`);

const DeleteMachine = graphql(`
  mutation DeleteMachine($suite: String!, $name: String!) {
    deleteMachine(input: { suite: $suite, name: $name }) {
      deletedId
    }
  }
`);

export function MachinePage(): VNode {
  const { params } = useUrl();
  const [suite, name] = [params.get('suite') ?? '', params.get('name') ?? ''];
  const load = useLoad(
    async (signal) => {
      const { machine, regressions } = await querySuite(
        MachineDetails,
        { suite, name, open: OPEN_STATES },
        signal,
      );
      return { ...found(machine, 'machine'), regressions };
    },
    [suite, name],
  );

  return (
    <>
      <BackTo list="/machines" suite={suite} />
      <h1>Machine {name}</h1>
      <Loaded load={load} what="the machine">
        {({ info, runs, regressions }) => (
          <>
            <p class="links">
              {runs.nodes.flatMap(realMetrics).map((metric) => (
                <a href={graphLink(suite, [name], metric.name)}>Graph of {metric.displayName}</a>
              ))}
            </p>
            <Facts of={factsOf(info)} />
            <ManageMachine suite={suite} name={name} />
            <h2>Open regressions</h2>
            {regressions.nodes.toReversed().map(({ uuid, title, state }) => (
              <p key={uuid}>
                <Badge of={state} /> <a href={regressionLink(suite, uuid)}>{title}</a>
              </p>
            ))}
            <p class="note">
              {regressions.totalCount === 0 && 'None is open.'}
              {regressions.totalCount > regressions.nodes.length && (
                <>
                  These are the newest of {regressions.totalCount}.{' '}
                  <a href={href('/triage', { suite })}>Triage</a> has them all.
                </>
              )}
            </p>
            <h2>Runs on the main line</h2>
            <List
              label="Runs"
              headings={['Order', ...RUN_HEADINGS]}
              read={async (page, signal) =>
                (await querySuite(MachineRuns, { suite, name, ...page }, signal)).runs
              }
              inputs={[suite, name]}
              empty="It has no run on the main line."
            >
              {(run) => (
                <tr key={run.uuid}>
                  <th scope="row">
                    <OrderName suite={suite} order={run.order} compact />
                  </th>
                  <RunCells suite={suite} run={run} />
                </tr>
              )}
            </List>
          </>
        )}
      </Loaded>
    </>
  );
}

function ManageMachine({ suite, name }: { suite: string; name: string }): VNode {
  async function rename(newName: string): Promise<void> {
    const { machine } = (await mutate(RenameMachine, { suite, name, newName })).updateMachine;
    goInstead(machineLink(suite, machine.name));
  }
  async function remove(): Promise<void> {
    await mutate(DeleteMachine, { suite, name });
    goInstead(href('/machines', { suite }));
  }
  return (
    <Manage suite={suite} summary="Rename or delete">
      {({ run }) => (
        <>
          <TextForm label="Name" value={name} button="Rename" onSubmit={(text) => run(() => rename(text))} />
          <Confirm
            question={`Delete the machine ${name} and its field changes? ${TO_THE_TRASH}`}
            onYes={() => run(remove)}
          >
            Delete the machine
          </Confirm>
        </>
      )}
    </Manage>
  );
}
