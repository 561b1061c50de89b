import type { Aggregate } from '../../../stats/aggregates.js';
import type { Order } from '../../api/suites.js';
import type { Span } from '../../chart/figure.js';
import { aggregateOf } from '../../components/controls.js';
import { type Baseline, traceKey } from '../../../formats/page-links.js';
import type { Params } from '../../url.js';

export const SCALES = ['auto', 'linear', 'log'] as const;

/** What the address asks the graph to show. */
export interface View {
  machines: string[];
  /** Null for the main line. */
  branch: string | null;
  filter: string;
  runAggregate: Aggregate;
  sampleAggregate: Aggregate;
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
  return {
    machines: distinct('machine'),
    branch: distinct('branch')[0] ?? null,
    filter: params.get('test_filter') ?? '',
    runAggregate: aggregateOf(params.get('run_agg')),
    sampleAggregate: aggregateOf(params.get('sample_agg')),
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

/** The zoom is kept as orders, so that it outlasts new data and other machines. */
export function zoomOf({ from, to }: View, axis: readonly Order[]): Span | undefined {
  const [first, last] = [
    axis.findIndex(({ value }) => value === from),
    axis.findLastIndex(({ value }) => value === to),
  ];
  const span = [Math.max(first, 0), last < 0 ? axis.length - 1 : last] as const;
  return (first >= 0 || last >= 0) && span[0] <= span[1] ? span : undefined;
}

export const zoomParams = (span: Span | undefined, axis: readonly Order[]): Params => ({
  from: span && axis[span[0]]?.value,
  to: span && axis[span[1]]?.value,
});
