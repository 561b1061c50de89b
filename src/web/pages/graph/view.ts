import type { Order } from '../../api/suites.js';
import type { Span } from '../../chart/figure.js';
import { aggregateOf } from '../../components/controls.js';
import { type Baseline, traceKey } from '../../../formats/page-links.js';
import type { Params } from '../../url.js';
import type { Aggregates } from './cells.js';

export const SCALES = ['auto', 'relative', 'linear', 'log'] as const;

/** What the address asks the graph to show. */
export interface View {
  machines: string[];
  /** Drawn over the main line. */
  branch: string | null;
  filter: string;
  /** Without them, each order's median is drawn, and no sample has to be fetched. */
  aggregates: Aggregates | undefined;
  baselines: string[];
  /** The keys of the traces that were chosen one by one, if any were. */
  shown: ReadonlySet<string> | undefined;
  /** Otherwise: the keys of those that were turned off, and whether to draw every match however many. */
  hidden: string[];
  drawsAll: boolean;
  scale: (typeof SCALES)[number];
  from: string | null;
  to: string | null;
}

export function viewOf(params: URLSearchParams): View {
  const distinct = (name: string): string[] => [...new Set(params.getAll(name))].filter(Boolean);
  const [samples, runs] = [params.get('sample_agg'), params.get('run_agg')];
  return {
    machines: distinct('machine'),
    branch: distinct('branch')[0] ?? null,
    filter: params.get('test_filter') ?? '',
    aggregates:
      (samples ?? runs) === null ? undefined : { samples: aggregateOf(samples), runs: aggregateOf(runs) },
    baselines: distinct('baseline'),
    shown: params.has('shown') ? new Set(distinct('shown')) : undefined,
    hidden: distinct('hidden'),
    drawsAll: params.get('draw') === 'all',
    scale: SCALES.find((scale) => scale === params.get('scale')) ?? 'auto',
    from: params.get('from'),
    to: params.get('to'),
  };
}

/** An empty value stands for a choice of no trace. */
export const shownParams = (keys: readonly string[]): Params => ({ shown: keys.length > 0 ? keys : [''] });

/** The chosen traces, with the same tests on one more machine. */
export function shownWith({ shown, machines }: View, added: string): string[] | null {
  if (!shown) return null;
  const tests = [...shown].flatMap((key) =>
    machines
      .map((machine) => traceKey('', machine))
      .filter((end) => key.endsWith(end))
      .map((end) => key.slice(0, -end.length)),
  );
  return tests.length > 0 ? [...new Set([...shown, ...tests.map((test) => traceKey(test, added))])] : null;
}

/** The chosen traces without one machine's. If that leaves none, the choice is over. */
export const shownWithout = ({ shown }: View, removed: string): string[] =>
  [...(shown ?? [])].filter((key) => !key.endsWith(traceKey('', removed)));

/** The ways to read a baseline: more than one if the machine's name or the order holds `::` itself. */
export function readingsOf(text: string): Baseline[] {
  const [, suite = '', rest = ''] = /^(.+?)::(.+)$/s.exec(text) ?? [];
  return [...rest.matchAll(/(?<=.)(?=::.)/gs)].map(({ index }) => ({
    suite,
    machine: rest.slice(0, index),
    order: rest.slice(index + 2),
  }));
}

/** How many orders of the main line are in sight on each side of a branch, until the viewer zooms. */
const AROUND_BRANCH = 30;

/** The places of the branch's own orders. */
export function branchSpanOf(axis: readonly Order[]): Span | undefined {
  const isOwn = ({ commit }: Order): boolean => commit.branch !== null;
  return axis.some(isOwn) ? [axis.findIndex(isOwn), axis.findLastIndex(isOwn)] : undefined;
}

/** The zoom is kept as orders, so that it outlasts new data and other machines. */
export function zoomOf({ from, to }: View, axis: readonly Order[]): Span | undefined {
  const [first, last] = [
    axis.findIndex(({ value }) => value === from),
    axis.findLastIndex(({ value }) => value === to),
  ];
  const span = [Math.max(first, 0), last < 0 ? axis.length - 1 : last] as const;
  if ((first >= 0 || last >= 0) && span[0] <= span[1]) return span;
  const branch = branchSpanOf(axis);
  return (
    branch && [Math.max(branch[0] - AROUND_BRANCH, 0), Math.min(branch[1] + AROUND_BRANCH, axis.length - 1)]
  );
}

/** With a branch, the whole axis has to be asked for by its first order. */
export const zoomParams = (span: Span | undefined, axis: readonly Order[]): Params => ({
  from: span ? axis[Math.max(span[0], 0)]?.value : branchSpanOf(axis) && axis[0]?.value,
  to: span && axis[span[1]]?.value,
});
