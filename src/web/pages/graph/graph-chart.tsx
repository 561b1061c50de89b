import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Metric, Order } from '../../api/suites.js';
import { RELATIVE } from '../../chart/axis.js';
import { Chart, type Tip } from '../../chart/chart.js';
import type { Hit } from '../../chart/figure.js';
import { formatDate, shortOrder, timeUnitFor, titleOf } from '../../format.js';
import { adjustParams } from '../../url.js';
import type { LoadedBaseline } from './baselines.js';
import type { HistoryLoader } from './history-loader.js';
import { linesOf, marksOf, rulesOf } from './lines.js';
import { useSamples } from './samples.js';
import { bestScaleFor, levelsOf, relativeOf, relativeTo, traceOf } from './scale.js';
import { BaselineTip, type Point, PointTip } from './tips.js';
import type { Trace } from './traces.js';
import { branchSpanOf, type View, zoomOf, zoomParams } from './view.js';

interface Props {
  suite: string;
  metric: Metric;
  view: View;
  axis: readonly Order[];
  shown: readonly Trace[];
  loader: HistoryLoader;
  /** Changes whenever the loader's histories do. */
  version: number;
  baselines: Map<string, LoadedBaseline | Error> | undefined;
  /** What to say if there is no point. */
  whyEmpty: string;
  highlight: string | undefined;
  onHighlight: (key: string | undefined) => void;
}

export function GraphChart({
  suite,
  metric,
  view,
  axis,
  shown,
  loader,
  version,
  baselines,
  ...props
}: Props): VNode {
  const { aggregates } = view;
  const combining = [aggregates?.samples, aggregates?.runs];
  const labels = useMemo(() => axis.map(({ value }) => shortOrder(value)), [axis]);
  const { lines, marks, dates } = useMemo(
    () => ({
      lines: shown.flatMap((trace) => linesOf(trace, loader.histories.get(trace.key), axis, aggregates)),
      marks: marksOf(shown, loader.histories, axis),
      dates: axis.map(({ id, commit }) => formatDate(commit.time ?? loader.times.get(id) ?? '')),
    }),
    [axis, shown, loader, version, ...combining],
  );
  const rules = useMemo(() => rulesOf(baselines, shown, aggregates), [shown, baselines, ...combining]);

  const zoom = zoomOf(view, axis);
  const scale = useMemo(
    () => (view.scale === 'auto' ? bestScaleFor(lines, shown) : view.scale),
    [lines, view.scale],
  );
  const { levels, ...drawn } = useMemo(() => {
    if (scale !== 'relative') return { lines, rules, levels: undefined };
    const found = levelsOf(lines, zoom ?? [0, axis.length]);
    return { ...relativeOf(lines, rules, found), levels: found };
  }, [lines, rules, scale, zoom?.join()]);

  function pointOf({ key, index }: Hit): Point | undefined {
    const line = lines.find((each) => each.key === key);
    const trace = line && shown.find((each) => each.key === traceOf(line));
    const [order, value] = [axis[index], line?.values[index]];
    if (!trace || !order || value == null) return undefined;
    return {
      trace,
      order,
      value,
      level: levels?.get(trace.key),
      before: axis.findLast((_, i) => i < index && line.values[i] !== null),
      changes: marks
        .filter((mark) => mark.line === key && index >= (mark.from ?? mark.index) && index <= mark.index)
        .map(({ change, from }) => ({ change, driftsFrom: from === undefined ? undefined : axis[from] })),
    };
  }
  const [pointed, setPointed] = useState<Hit>();
  const focus = pointed && pointOf(pointed);
  const samples = useSamples(
    suite,
    metric.name,
    focus?.trace,
    [focus?.order ?? [], focus?.before ?? []].flat(),
  );

  function tipOf(hit: Hit): Tip | undefined {
    const rule = hit.kind === 'rule' && drawn.rules.find(({ key }) => key === hit.key);
    if (rule) return { content: <BaselineTip {...rule} metric={metric} aggregates={aggregates} /> };
    const point = pointOf(hit);
    if (!point) return undefined;
    const values = [...(samples.data?.get(point.order.id)?.values() ?? [])].flat();
    return {
      content: <PointTip {...point} suite={suite} metric={metric} samples={samples} />,
      values: levels ? values.flatMap((value) => relativeTo(point.level, value) ?? []) : values,
    };
  }

  const span = branchSpanOf(axis);
  const isEmpty = lines.every(({ values }) => values.every((value) => value === null));
  // The ticks of a time carry their own units.
  const title = timeUnitFor(1, metric.unitAbbrev) ? metric.displayName : titleOf(metric);
  return (
    <Chart
      label={`${metric.displayName} by order`}
      size="large"
      figure={{
        ...drawn,
        labels,
        dates,
        marks,
        zoom,
        band: span && { span, label: view.branch ?? '' },
        isLog: scale === 'log',
        unit: metric.unitAbbrev,
        axisTitle: title,
        ...(levels && {
          valueAxis: RELATIVE,
          axisTitle: `${metric.displayName}, against each trace's level`,
        }),
        highlight: props.highlight,
      }}
      tipOf={tipOf}
      message={isEmpty ? props.whyEmpty : undefined}
      onZoom={(chosen) => adjustParams(zoomParams(chosen, axis))}
      onPoint={(hit) => {
        setPointed(hit);
        props.onHighlight(hit && pointOf(hit)?.trace.key);
      }}
    />
  );
}
