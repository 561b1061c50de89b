import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { type Metric, metricOf, type Order, type Suite } from '../../api/suites.js';
import { useToken } from '../../api/token.js';
import { useLoad } from '../../api/use-load.js';
import { Failure } from '../../components/states.js';
import { NoMetric, NoRuns, SuitePage } from '../../components/suite-page.js';
import { countOf, formatOrder } from '../../format.js';
import { traceKey } from '../../../formats/page-links.js';
import { adjustParams, useUrl } from '../../url.js';
import { readBaselines } from './baselines.js';
import { GraphControls } from './controls.js';
import { GraphChart } from './graph-chart.js';
import { Legend } from './legend.js';
import { PointLoader } from './point-loader.js';
import { type Catalogue, readCatalogue, shownOf, tracesOf } from './traces.js';
import { type View, viewOf } from './view.js';

const NOTHING_YET: Catalogue = { axis: [], series: [], faults: [] };

export const GraphPage = (): VNode => (
  <SuitePage title="Graph">{(suite, suites) => <WithDefaults suite={suite} suites={suites} />}</SuitePage>
);

/** An address with no metric is a first visit, and gets what the latest run has. */
function WithDefaults({ suite, suites }: { suite: Suite; suites: Suite[] }): VNode | null {
  const { params } = useUrl();
  const view = viewOf(params);
  const name = params.get('metric');
  const metric = metricOf(suite, name);
  const [latest] = suite.latest.nodes;
  useLayoutEffect(() => {
    if (!name && metric && latest)
      adjustParams({
        machine: view.machines.length > 0 ? view.machines : latest.machine.name,
        metric: metric.name,
      });
  }, [name]);

  if (!latest && !view.branch) return <NoRuns suite={suite.name} />;
  if (!metric) return <NoMetric suite={suite} />;
  return name ? <Graph suite={suite} suites={suites} metric={metric} view={view} /> : null;
}

function Graph({
  suite,
  suites,
  metric,
  view,
}: {
  suite: Suite;
  suites: Suite[];
  metric: Metric;
  view: View;
}): VNode {
  const [highlight, setHighlight] = useState<string>();
  const [version, setVersion] = useState(0);
  const machinesKey = JSON.stringify(view.machines);

  // The last one stands in while the next loads, so that the axis and the other machines' traces stay.
  const discovery = useLoad(
    (signal) => readCatalogue(suite.name, metric.name, view, signal),
    [metric.name, machinesKey, view.branch],
  );
  const last = useRef(NOTHING_YET);
  if (discovery.data && view.machines.length > 0) last.current = discovery.data;
  const catalogue = last.current;
  useLayoutEffect(() => {
    const { renamed } = catalogue;
    if (renamed === undefined) return;
    adjustParams({ test_filter: renamed, shown: view.machines.map((machine) => traceKey(renamed, machine)) });
  }, [catalogue.renamed]);

  const total = useMemo(
    () => catalogue.series.filter(({ machine }) => view.machines.includes(machine)).length,
    [catalogue, machinesKey],
  );
  const traces = useMemo(() => tracesOf(catalogue, view), [catalogue, machinesKey, view.filter]);
  const shown = useMemo(
    () => shownOf(traces, view),
    [traces, JSON.stringify([view.shown && [...view.shown], view.hidden, view.drawsAll])],
  );

  const loader = useMemo(
    () => new PointLoader(suite.name, metric.name, view.branch, () => setVersion((count) => count + 1)),
    [metric.name, view.branch],
  );
  useLayoutEffect(() => loader.want(shown), [loader, shown, useToken()]);
  useLayoutEffect(() => () => loader.want([]), [loader]);
  const isLoading = (!discovery.data && !discovery.error) || loader.isLoading(shown);

  // Baselines wait for the chart, and those that are drawn stay until then.
  const tests = useRef<string[]>([]);
  if (!isLoading) tests.current = [...new Set(shown.map(({ test }) => test))];
  const baselines = useLoad(
    (signal) => readBaselines(view.baselines, metric.name, tests.current, signal),
    [metric.name, view.baselines],
    tests.current,
  );

  function whyEmpty(): string {
    if (isLoading) return 'Loading the points…';
    if (discovery.error ?? loader.error) return 'Nothing to draw, as loading has failed.';
    if (view.machines.length === 0) return 'Nothing to draw. Add a machine.';
    if (total === 0)
      return 'Nothing to draw: no test has this metric here. Choose another metric or machine.';
    if (traces.length === 0) return 'Nothing to draw: no test matches. Change the filter.';
    return shown.length === 0
      ? 'Nothing to draw. Click a row below.'
      : 'Nothing to draw: these tests have no passing sample.';
  }

  const pointing = { highlight, onHighlight: setHighlight };
  return (
    <div aria-busy={isLoading}>
      <GraphControls suite={suite} suites={suites} metric={metric} view={view} baselines={baselines.data} />
      {discovery.error && <Failure error={discovery.error} retry={discovery.reload} />}
      {discovery.data?.faults.map((fault) => (
        <p class="bad" role="alert">
          {fault}. Remove it, or add it under its new name.
        </p>
      ))}
      {!discovery.error && loader.error && <Failure error={loader.error} retry={() => loader.want(shown)} />}
      {view.branch && discovery.data && <BranchNote axis={discovery.data.axis} />}
      <GraphChart
        {...pointing}
        suite={suite.name}
        metric={metric}
        view={view}
        axis={catalogue.axis}
        shown={shown}
        histories={loader.histories}
        version={version}
        baselines={baselines.data}
        whyEmpty={whyEmpty()}
      />
      <p class="note hint">
        {isLoading
          ? 'Loading, newest first…'
          : 'A ring marks a detected change. Click a point for its links, drag to zoom, and double-click to reset. Keys: arrows, Page Up and Down, +, − and 0.'}
      </p>
      <Legend {...pointing} view={view} total={total} traces={traces} shown={shown} />
    </div>
  );
}

function BranchNote({ axis }: { axis: readonly Order[] }): VNode {
  const base = axis.findLast(({ commit }) => commit.branch === null);
  const own = axis.filter(({ commit }) => commit.branch !== null);
  return (
    <p class="note" role="status">
      {base && `The main line up to ${formatOrder(base)}, and then `}
      {countOf(own.length, 'order')} of the branch. Changes are detected on the main line only.
    </p>
  );
}
