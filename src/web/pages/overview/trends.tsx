import type { VNode } from 'preact';
import { querySuite } from '../../api/client.js';
import { type Metric, metricOf, type Suite, useMachines } from '../../api/suites.js';
import { useLoad } from '../../api/use-load.js';
import { Sparkline } from '../../chart/sparkline.js';
import { MetricSelect } from '../../components/controls.js';
import { Loaded } from '../../components/states.js';
import { More, useLength } from '../../components/table.js';
import { titleOf } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import { graphLink } from '../../../formats/page-links.js';
import { setParams, useUrl } from '../../url.js';

const MACHINES_AT_A_TIME = 9;

const Trend = graphql(`
  query Trend($suite: String!, $metric: String!, $machine: String!) {
    suite(name: $suite) {
      trends(metric: $metric, machines: [$machine], lastN: 200, chained: true) {
        value
        order {
          value
          tag
        }
      }
    }
  }
`);

/** A suite's heading, and a trend line for each of its machines. */
export function Trends({ suite }: { suite: Suite }): VNode {
  const param = `metric.${suite.name}`;
  const metric = metricOf(suite, useUrl().params.get(param));
  const machines = useMachines(suite.name);
  const [count, showMore] = useLength(`rows.${suite.name}`, MACHINES_AT_A_TIME);
  return (
    <>
      <div class="heading">
        <h2>Trends of {suite.name}</h2>
        <MetricSelect suite={suite} metric={metric} onChange={(name) => setParams({ [param]: name })} />
      </div>
      {metric && (
        <Loaded load={machines} what="the machines">
          {(names) => (
            <>
              <p class="note">
                {titleOf(metric)}: the geometric mean of the tests that passed at each order, scaled so that a
                test which comes, goes or fails makes no step. {metric.biggerIsBetter ? 'Higher' : 'Lower'} is
                better.
              </p>
              <div class="tiles">
                {names.slice(0, count).map((machine) => (
                  <MachineTrend key={machine} suite={suite.name} metric={metric} machine={machine} />
                ))}
              </div>
              <More shown={count} total={names.length} onClick={showMore} />
            </>
          )}
        </Loaded>
      )}
    </>
  );
}

function MachineTrend({ suite, metric, machine }: { suite: string; metric: Metric; machine: string }): VNode {
  const variables = { suite, metric: metric.name, machine };
  const load = useLoad(async (signal) => (await querySuite(Trend, variables, signal)).trends, variables);
  return (
    <div>
      <h3>
        <a href={graphLink(suite, [machine], metric.name)}>{machine}</a>
      </h3>
      <Loaded load={load} what="the trend">
        {(points) => <Sparkline label={`Trend of ${machine}`} metric={metric} points={points} />}
      </Loaded>
    </div>
  );
}
