import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { AGGREGATES } from '../../../stats/aggregates.js';
import type { Metric, Order } from '../../api/suites.js';
import { Chart, type Tip } from '../../chart/chart.js';
import type { Hit, Line } from '../../chart/figure.js';
import { formatValue, shortOrder, titleOf } from '../../format.js';
import { adjustParams } from '../../url.js';
import type { LoadedBaseline } from './baselines.js';
import { combine } from './cells.js';
import type { History } from './point-loader.js';
import { baselineTip, pointTip } from './tips.js';
import type { Trace } from './traces.js';
import { type View, zoomOf, zoomParams } from './view.js';

interface Props {
  suite: string;
  metric: Metric;
  view: View;
  axis: readonly Order[];
  shown: readonly Trace[];
  histories: ReadonlyMap<string, History>;
  /** Changes whenever the histories do. */
  version: number;
  baselines: Map<string, LoadedBaseline | Error> | undefined;
  /** What to say if there is no point. */
  whyEmpty: string;
  highlight: string | undefined;
  onHighlight: (key: string | undefined) => void;
}

const WIDE_RATIO = 200;

/** Whether a linear axis would press the small values flat, and a logarithmic one would lose none. */
function spansMagnitudes(lines: readonly Line[]): boolean {
  const values = lines.flatMap((line) => line.values.filter((value) => value !== null));
  if (values.length === 0) return false;
  const least = AGGREGATES.min(values);
  return least > 0 && AGGREGATES.max(values) > WIDE_RATIO * least;
}

export function GraphChart({
  suite,
  metric,
  view,
  axis,
  shown,
  histories,
  version,
  baselines,
  ...props
}: Props): VNode {
  const aggregates = [view.runAggregate, view.sampleAggregate];
  const labels = useMemo(() => axis.map(({ value }) => shortOrder(value)), [axis]);

  const { lines, marks } = useMemo(() => {
    const places = new Map(axis.map(({ id }, i) => [id, i]));
    return {
      lines: shown.map((trace) => {
        const cells = axis.map(({ id }) => histories.get(trace.key)?.cells.get(id));
        return { ...trace, values: cells.map((cell) => (cell ? combine(cell, view) : null)) };
      }),
      marks: shown.flatMap(({ key }) =>
        (histories.get(key)?.changes ?? []).map(({ endOrder }) => ({
          line: key,
          index: places.get(endOrder.id) ?? -1,
        })),
      ),
    };
  }, [axis, shown, histories, version, ...aggregates]);

  // A test's traces on several machines share its baseline.
  const rules = useMemo(() => {
    const loaded = [...(baselines ?? [])].filter(
      (entry): entry is [string, LoadedBaseline] => !(entry[1] instanceof Error),
    );
    const namesMachine = new Set(loaded.map(([, { machine }]) => machine)).size > 1;
    return loaded.flatMap(([text, baseline]) =>
      [...baseline.cells].flatMap(([test, cell]) => {
        const traces = shown.filter((trace) => trace.test === test);
        if (!traces[0]) return [];
        const value = combine(cell, view);
        const place = `${namesMachine ? `${baseline.machine} ` : ''}at ${baseline.tag ?? shortOrder(baseline.order)}`;
        return {
          key: `${text} ${test}`,
          colour: traces[0].colour,
          value,
          label: `${traces[0].label} ${place}`,
          lines: traces.map(({ key }) => key),
          tip: baselineTip(baseline, test, cell, formatValue(value, metric.unitAbbrev)),
        };
      }),
    );
  }, [shown, baselines, ...aggregates]);

  function tipOf({ kind, key, index, value }: Hit): Tip | undefined {
    if (kind === 'rule') return rules.find((rule) => rule.key === key)?.tip;
    const [trace, history] = [shown.find((each) => each.key === key), histories.get(key)];
    return trace && history && pointTip({ suite, metric, trace, history, axis, index, value });
  }

  const isWide = useMemo(() => spansMagnitudes(lines), [lines]);
  const isEmpty = lines.every(({ values }) => values.every((value) => value === null));
  return (
    <Chart
      label={`${metric.displayName} by order`}
      size="large"
      figure={{
        labels,
        lines,
        marks,
        rules,
        isLog: view.scale === 'auto' ? isWide : view.scale === 'log',
        axisTitle: titleOf(metric),
        zoom: zoomOf(view, axis),
        highlight: props.highlight,
      }}
      tipOf={tipOf}
      message={isEmpty ? props.whyEmpty : undefined}
      onZoom={(span) => adjustParams(zoomParams(span, axis))}
      onHighlight={props.onHighlight}
    />
  );
}
