import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { type Metric, metricOf, realMetrics, type Suite } from '../../api/suites.js';
import { querySuite } from '../../api/client.js';
import { useToken } from '../../api/token.js';
import { useLoad } from '../../api/use-load.js';
import { Failure, Loaded } from '../../components/states.js';
import { NoMetric, NoRuns, SuitePage } from '../../components/suite-page.js';
import { countOf, formatOrder } from '../../format.js';
import { traceKey } from '../../../formats/page-links.js';
import { graphql } from '../../generated/gql.js';
import { adjustParams, useUrl } from '../../url.js';
import { type Axis, readAxis } from './axis.js';
import { readBaselines } from './baselines.js';
import { GraphControls } from './controls.js';
import { GraphChart } from './graph-chart.js';
import { HistoryLoader } from './history-loader.js';
import { Legend } from './legend.js';
import { type Catalogue, readCatalogue, shownOf, tracesOf } from './traces.js';
import { type View, viewOf } from './view.js';

const NOTHING_YET: { catalogue: Catalogue; axis: Axis } = {
  catalogue: { series: [], faults: [] },
  axis: { orders: [] },
};

export const GraphPage = (): VNode => (
  <SuitePage title="Graph">{(suite, suites) => <WithDefaults suite={suite} suites={suites} />}</SuitePage>
);

function WithDefaults({ suite, suites }: { suite: Suite; suites: Suite[] }): VNode {
  const { params } = useUrl();
  const view = viewOf(params);
  const name = params.get('metric');
  const metric = metricOf(suite, name);
  if (suite.latest.nodes.length === 0 && !view.branch) return <NoRuns suite={suite.name} />;
  if (!metric) return <NoMetric suite={suite} />;
  if (!name) return <FirstVisit suite={suite} metric={metric} view={view} />;
  return <Graph suite={suite} suites={suites} metric={metric} view={view} />;
}

const LatestOnBranch = graphql(`
  query LatestOnBranch($suite: String!, $branch: String!) {
    suite(name: $suite) {
      runs(branch: $branch, first: 1, sort: ORDER_DESC) {
        nodes {
          machine {
            name
          }
          metrics {
            ...MetricInfo
          }
        }
      }
    }
  }
`);

/** An address with no metric gets what the latest run has, on the branch if it names one. */
function FirstVisit({ suite, metric, view }: { suite: Suite; metric: Metric; view: View }): VNode {
  const { branch, machines } = view;
  const load = useLoad(
    async (signal) =>
      branch ? (await querySuite(LatestOnBranch, { suite: suite.name, branch }, signal)).runs : suite.latest,
    [suite.name, branch],
  );
  useLayoutEffect(() => {
    if (!load.data) return;
    const [latest] = load.data.nodes;
    adjustParams({
      machine: machines.length > 0 ? machines : latest?.machine.name,
      metric: ((latest && realMetrics(latest)[0]) ?? metric).name,
    });
  }, [load.data]);
  return (
    <Loaded load={load} what="the latest run">
      {() => null}
    </Loaded>
  );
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

  // The axis is slower than the tests, and the values need not wait for it.
  const discovery = useLoad(
    (signal) => readCatalogue(suite.name, metric.name, view, signal),
    [metric.name, machinesKey],
  );
  const places = useLoad((signal) => readAxis(suite.name, view, signal), [machinesKey, view.branch]);
  const failed = [discovery, places].filter(({ error }) => error);
  const failure = failed[0]?.error;
  // The last ones stand in while the next load, so that the axis and the other machines' traces stay.
  const last = useRef(NOTHING_YET);
  if (view.machines.length > 0)
    last.current = {
      catalogue: discovery.data ?? last.current.catalogue,
      axis: places.data ?? last.current.axis,
    };
  const { catalogue, axis } = last.current;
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

  const needsSamples = view.aggregates !== undefined;
  const loader = useMemo(
    () =>
      new HistoryLoader(suite.name, metric.name, view.branch, needsSamples, () =>
        setVersion((count) => count + 1),
      ),
    [metric.name, view.branch, needsSamples],
  );
  useLayoutEffect(() => loader.want(shown), [loader, shown, useToken()]);
  useLayoutEffect(() => () => loader.want([]), [loader]);
  const isLoading = [discovery, places].some(({ data, error }) => !data && !error) || loader.isLoading(shown);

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
    if (failure ?? loader.error) return 'Nothing to draw, as loading has failed.';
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
      {failure && <Failure error={failure} retry={() => failed.forEach(({ reload }) => reload())} />}
      {discovery.data?.faults.map((fault) => (
        <p class="bad" role="alert">
          {fault}. Remove it, or add it under its new name.
        </p>
      ))}
      {!failure && loader.error && <Failure error={loader.error} retry={() => loader.want(shown)} />}
      {view.branch && places.data && <BranchNote {...places.data} />}
      <GraphChart
        {...pointing}
        suite={suite.name}
        metric={metric}
        view={view}
        axis={axis.orders}
        shown={shown}
        loader={loader}
        version={version}
        baselines={view.baselines.length > 0 ? baselines.data : undefined}
        whyEmpty={whyEmpty()}
      />
      <p class="note hint">
        {isLoading
          ? 'Loading, newest first…'
          : 'A ring marks a detected step, and a broad stroke a drift. Click a point for its links, drag to zoom, and double-click to reset. Keys: arrows, Page Up and Down, +, − and 0.'}
      </p>
      <Legend {...pointing} view={view} total={total} traces={traces} shown={shown} />
    </div>
  );
}

function BranchNote({ orders, base }: Axis): VNode {
  const own = orders.filter(({ commit }) => commit.branch !== null);
  return (
    <p class="note" role="status">
      {own.length === 0
        ? 'These machines have no run on the branch, so only the main line is drawn.'
        : `The branch has ${countOf(own.length, 'order')}, shaded and dashed${base ? `, and leaves the main line after ${formatOrder(base)}` : ''}. Changes are detected on the main line only.`}
    </p>
  );
}
