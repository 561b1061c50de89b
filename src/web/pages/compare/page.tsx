import type { VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { type Metric, metricOf, type Suite } from '../../api/suites.js';
import { useLoad } from '../../api/use-load.js';
import { AGGREGATE_NAMES, aggregateOf, MetricSelect, Select } from '../../components/controls.js';
import { Facts } from '../../components/facts.js';
import { OrderName, OrderRange } from '../../components/order-name.js';
import { MachineSelect, OrderSelect } from '../../components/pickers.js';
import { Empty, Loaded } from '../../components/states.js';
import { NoMetric, NoRuns, SuitePage } from '../../components/suite-page.js';
import { wordsOf } from '../../format.js';
import type { ComparedSideFragment } from '../../generated/graphql.js';
import { runLink, type Side, type SideName, sideParams } from '../../../formats/page-links.js';
import { adjustParams, setParams, useUrl } from '../../url.js';
import { type Comparison, readComparison } from './comparison.js';
import { Results } from './results.js';

export const ComparePage = (): VNode => (
  <SuitePage title="Compare">{(suite) => <WithDefaults suite={suite} />}</SuitePage>
);

const sideOf = (params: URLSearchParams, name: SideName): Side => ({
  run: params.get(`${name}_run`),
  machine: params.get(`${name}_machine`),
  order: params.get(`${name}_order`),
});

const isChosen = ({ run, machine }: Side): boolean => Boolean(run ?? machine);

/** With neither side chosen, the latest run is compared with the one before it. */
function WithDefaults({ suite }: { suite: Suite }): VNode {
  const { params } = useUrl();
  const [baseline, candidate] = [sideOf(params, 'baseline'), sideOf(params, 'candidate')];
  const metric = metricOf(suite, params.get('metric'));
  const [latest] = suite.latest.nodes;
  const isBlank = !isChosen(baseline) && !isChosen(candidate);
  useLayoutEffect(() => {
    if (isBlank && latest && metric)
      adjustParams({ metric: metric.name, baseline_run: latest.previous?.uuid, candidate_run: latest.uuid });
  }, [isBlank, metric]);

  if (!latest) return <NoRuns suite={suite.name} />;
  return metric ? (
    <Compare suite={suite} metric={metric} baseline={baseline} candidate={candidate} />
  ) : (
    <NoMetric suite={suite} />
  );
}

function Compare({
  suite,
  metric,
  baseline,
  candidate,
}: {
  suite: Suite;
  metric: Metric;
  baseline: Side;
  candidate: Side;
}): VNode {
  const aggregate = aggregateOf(useUrl().params.get('aggregate'));
  const request = { suite: suite.name, metric: metric.name, aggregate, baseline, candidate };
  const load = useLoad(
    async (signal) => (isChosen(baseline) && isChosen(candidate) ? readComparison(request, signal) : null),
    request,
  );
  return (
    <>
      <div class="controls">
        <SidePicker name="baseline" suite={suite.name} side={baseline} resolved={load.data?.baseline} />
        <button
          onClick={() =>
            setParams({ ...sideParams('baseline', candidate), ...sideParams('candidate', baseline) })
          }
        >
          ⇄ Swap
        </button>
        <SidePicker name="candidate" suite={suite.name} side={candidate} resolved={load.data?.candidate} />
        <MetricSelect suite={suite} metric={metric} onChange={(name) => setParams({ metric: name })} />
        <Select
          label="Samples"
          value={aggregate}
          choices={AGGREGATE_NAMES}
          onChange={(name) => setParams({ aggregate: name })}
        />
      </div>
      <Loaded load={load} what="the comparison">
        {(comparison) =>
          comparison ? (
            <>
              <Sides suite={suite} comparison={comparison} />
              <Results suite={suite.name} metric={metric} comparison={comparison} />
            </>
          ) : (
            <Empty>
              Choose a machine and an order for each side. If there is only one run so far, submit another.
            </Empty>
          )
        }
      </Loaded>
    </>
  );
}

function Sides({
  suite: { name, repository },
  comparison: { baseline, candidate },
}: {
  suite: Suite;
  comparison: Comparison;
}): VNode {
  const describe = ({ order, runs }: ComparedSideFragment): VNode => (
    <span class="links">
      <OrderName suite={name} order={order} />
      {runs.map(({ uuid }, i) => (
        <a href={runLink(name, uuid)}>{runs.length > 1 ? `Run ${i + 1}` : 'Run'}</a>
      ))}
    </span>
  );
  const isRange = candidate && baseline.order.ordinal < candidate.order.ordinal;
  return (
    <Facts
      of={[
        ['Baseline', describe(baseline)],
        ['Candidate', candidate && describe(candidate)],
        [
          'Commits',
          isRange ? (
            <OrderRange suite={name} from={baseline.order} to={candidate.order} repository={repository} />
          ) : null,
        ],
      ]}
    />
  );
}

interface PickerProps {
  name: SideName;
  suite: string;
  side: Side;
  /** What the server made of it. */
  resolved: ComparedSideFragment | null | undefined;
}

function SidePicker({ name, suite, side, resolved }: PickerProps): VNode {
  const [machine, order] = [side.machine ?? resolved?.machine.name, side.order ?? resolved?.order.value];
  const label = wordsOf(name);
  return (
    <>
      <MachineSelect
        label={`${label} machine`}
        suite={suite}
        value={machine}
        onChange={(next) => setParams(sideParams(name, { machine: next }))}
      />
      <OrderSelect
        label={`${label} order`}
        suite={suite}
        machine={machine}
        value={order}
        onChange={(next) => setParams(sideParams(name, { machine, order: next }))}
      />
    </>
  );
}
