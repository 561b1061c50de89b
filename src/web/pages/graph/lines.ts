// What the graph draws, in the metric's unit.
import type { Order } from '../../api/suites.js';
import type { Line, Mark, Rule } from '../../chart/figure.js';
import type { GraphChangeFragment } from '../../generated/graphql.js';
import { shortOrder } from '../../format.js';
import type { LoadedBaseline } from './baselines.js';
import { type Aggregates, combine } from './cells.js';
import type { History } from './history-loader.js';
import type { Trace } from './traces.js';
import { branchSpanOf } from './view.js';

export interface ChangeMark extends Mark {
  change: GraphChangeFragment;
}

/** A trace's main line, and the line of the branch if that has measured it. */
export function linesOf(
  trace: Trace,
  history: History | undefined,
  axis: readonly Order[],
  aggregates: Aggregates | undefined,
): Line[] {
  const all = axis.map(({ id }) => {
    const value = history?.values.get(id) ?? null;
    return value instanceof Map ? combine(value, aggregates) : value;
  });
  const span = branchSpanOf(axis);
  const isOwn = (i: number): boolean => span !== undefined && i >= span[0] && i <= span[1];
  const main = { ...trace, values: all.map((value, i) => (isOwn(i) ? null : value)) };
  if (!span || !all.some((value, i) => value !== null && isOwn(i))) return [main];

  const fork = all.findLastIndex((value, i) => value !== null && i < span[0]);
  const { key, colour, shape } = trace;
  const values = all.map((value, i) => (isOwn(i) || i === fork ? value : null));
  return [main, { key: `\n${key}`, branchOf: key, colour, shape, values }];
}

export function marksOf(
  shown: readonly Trace[],
  histories: ReadonlyMap<string, History>,
  axis: readonly Order[],
): ChangeMark[] {
  const places = new Map(axis.map(({ id }, i) => [id, i]));
  return shown.flatMap(({ key }) =>
    (histories.get(key)?.changes ?? []).map((change) => ({
      change,
      line: key,
      index: places.get(change.endOrder.id) ?? -1,
      from: change.evidence?.method === 'DRIFT' ? places.get(change.startOrder.id) : undefined,
    })),
  );
}

export interface BaselineRule extends Rule {
  baseline: LoadedBaseline;
  test: string;
}

/** A test's traces on several machines share its baseline. */
export function rulesOf(
  baselines: ReadonlyMap<string, LoadedBaseline | Error> | undefined,
  shown: readonly Trace[],
  aggregates: Aggregates | undefined,
): BaselineRule[] {
  const loaded = [...(baselines ?? [])].filter(
    (entry): entry is [string, LoadedBaseline] => !(entry[1] instanceof Error),
  );
  const namesMachine = new Set(loaded.map(([, { machine }]) => machine)).size > 1;
  return loaded.flatMap(([text, baseline]) =>
    [...baseline.cells].flatMap(([test, cell]) => {
      const traces = shown.filter((trace) => trace.test === test);
      if (!traces[0]) return [];
      const place = `${namesMachine ? `${baseline.machine} ` : ''}at ${baseline.tag ?? shortOrder(baseline.order)}`;
      return {
        baseline,
        test,
        key: `${text} ${test}`,
        colour: traces[0].colour,
        value: combine(cell, aggregates),
        label: `${traces[0].label} ${place}`,
        lines: traces.map(({ key }) => key),
      };
    }),
  );
}
