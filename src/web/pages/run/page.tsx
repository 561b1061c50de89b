import type { VNode } from 'preact';
import { found, mutate, querySuite } from '../../api/client.js';
import { realMetrics } from '../../api/suites.js';
import { useLoad } from '../../api/use-load.js';
import { type Fact, Facts, factsOf } from '../../components/facts.js';
import { Confirm, Manage } from '../../components/manage.js';
import { OrderName } from '../../components/order-name.js';
import { Loaded } from '../../components/states.js';
import { formatOrder, formatTime } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import { compareLink, graphLink, machineLink, runLink } from '../../../formats/page-links.js';
import { goInstead, href, useUrl } from '../../url.js';
import { Samples } from './samples.js';

const RunDetails = graphql(`
  query RunDetails($suite: String!, $uuid: String!) {
    suite(name: $suite) {
      run(uuid: $uuid) {
        startTime
        parameters
        machine {
          name
        }
        order {
          ...OrderInfo
          fields
        }
        metrics {
          ...MetricInfo
        }
        previous {
          uuid
          order {
            value
            tag
          }
        }
      }
    }
  }
`);

const DeleteRun = graphql(`
  mutation DeleteRun($suite: String!, $uuid: String!) {
    deleteRun(input: { suite: $suite, uuid: $uuid }) {
      __typename
    }
  }
`);

export function RunPage(): VNode {
  const { params } = useUrl();
  const [suite, uuid] = [params.get('suite') ?? '', params.get('uuid') ?? ''];
  const load = useLoad(
    async (signal) => found((await querySuite(RunDetails, { suite, uuid }, signal)).run, 'run'),
    [suite, uuid],
  );
  async function remove(): Promise<void> {
    await mutate(DeleteRun, { suite, uuid });
    goInstead(href('/trash', { suite }));
  }

  return (
    <Loaded load={load} what="the run">
      {(run) => {
        const { machine, order, previous } = run;
        const metric = realMetrics(run)[0]?.name;
        const facts: Fact[] = [
          ['Suite', suite],
          ['Machine', <a href={machineLink(suite, machine.name)}>{machine.name}</a>],
          ['Order', <OrderName suite={suite} order={order} />],
          ['Started', formatTime(run.startTime)],
          ...factsOf(order.fields),
          ...factsOf(run.parameters),
        ];
        return (
          <>
            <h1>
              Run of {machine.name} at {formatOrder(order)}
            </h1>

            <p class="links">
              <a href={graphLink(suite, [machine.name], metric, undefined, order.commit.branch)}>
                Graph of this machine
              </a>
              {previous && (
                <a href={compareLink(suite, metric, { run: previous.uuid }, { run: uuid })}>
                  Compare with the run before
                </a>
              )}
              {previous && (
                <a href={runLink(suite, previous.uuid)}>The run at {formatOrder(previous.order)}</a>
              )}
            </p>
            <Facts of={facts} />
            <Manage suite={suite} summary="Delete">
              {({ run: act }) => (
                <Confirm
                  question="Delete this run? It goes to the trash, unless the server keeps none."
                  onYes={() => act(remove)}
                >
                  Delete the run
                </Confirm>
              )}
            </Manage>
            <Samples
              suite={suite}
              uuid={uuid}
              machine={machine.name}
              branch={order.commit.branch}
              metrics={run.metrics}
            />
          </>
        );
      }}
    </Loaded>
  );
}
