import type { VNode } from 'preact';
import { found, querySuite } from '../../api/client.js';
import { realMetrics } from '../../api/suites.js';
import { useLoad } from '../../api/use-load.js';
import { OrderName } from '../../components/order-name.js';
import { Loaded } from '../../components/states.js';
import { formatOrder, formatTime } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import { compareLink, graphLink, runLink } from '../../../formats/page-links.js';
import { useUrl } from '../../url.js';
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
          value
          tag
          fields
          commit {
            ...CommitInfo
          }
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

export function RunPage(): VNode {
  const { params } = useUrl();
  const [suite, uuid] = [params.get('suite') ?? '', params.get('uuid') ?? ''];
  const load = useLoad(
    async (signal) => found((await querySuite(RunDetails, { suite, uuid }, signal)).run, 'run'),
    [suite, uuid],
  );

  return (
    <Loaded load={load} what="the run">
      {(run) => {
        const { machine, order, previous } = run;
        const metric = realMetrics(run)[0]?.name;
        const facts = [
          ['Suite', suite],
          ['Started', formatTime(run.startTime)],
          ...Object.entries(order.fields as Record<string, string>),
          ...Object.entries(run.parameters as Record<string, string>),
        ];
        return (
          <>
            <h1>
              Run of {machine.name} at {formatOrder(order)}
            </h1>
            <p>
              <OrderName suite={suite} order={order} />
            </p>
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
            <dl>
              {facts.map(([name, value]) => (
                <>
                  <dt>{name}</dt>
                  <dd>{value}</dd>
                </>
              ))}
            </dl>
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
