import uPlot from 'uplot';
import { type Figure, isDrawn, type Span, spanOf, valueAxisOf } from './figure.js';
import { LINE_LABEL_WIDTH } from './line-labels.js';
import { opacityOf, paintBand, paintOver } from './paint.js';

const FONT = '12px system-ui, sans-serif';
const CHARACTER_WIDTH = 8;
const LONGEST_LABEL = 20;
/** With more places than this, lines are one pixel wide, which a canvas draws far quicker. */
const DENSE = 300;
const DATE_LENGTH = 10;
const STEPS = [0, 1, 2, 3, 4, 5, 6].flatMap((power) => [1, 2, 3, 5].map((step) => step * 10 ** power));

/** A plot of these lines. Their values, and all else, are taken from `current` at each drawing. */
export function createPlot(
  parent: HTMLElement,
  current: () => Figure,
  onSelect: ((span: Span) => void) | undefined,
): uPlot {
  const { lines, hasBars, isLog, axisTitle, labels, dates } = current();
  const { ticksOf, labelsOf } = valueAxisOf(current());
  const mostTicks = 3 + Math.ceil(parent.clientHeight / 80);
  const theme = getComputedStyle(parent);
  const [text, line] = [theme.color, theme.borderTopColor];
  const axis = {
    stroke: text,
    font: FONT,
    labelFont: FONT,
    grid: { stroke: line, width: 1 },
    ticks: { stroke: line, width: 1, size: 4 },
  };
  const labelWidth =
    CHARACTER_WIDTH *
    Math.min(
      LONGEST_LABEL,
      labels.reduce((most, { length }) => Math.max(most, length), dates ? DATE_LENGTH : 0),
    );

  const options: uPlot.Options = {
    width: parent.clientWidth,
    height: parent.clientHeight,
    padding: [10, Math.max(lines[0]?.label ? LINE_LABEL_WIDTH : 12, labelWidth / 2), hasBars ? 10 : 0, 0],
    legend: { show: false },
    cursor: {
      y: false,
      points: { show: false },
      drag: { x: Boolean(onSelect), y: false, setScale: false, dist: 5 },
    },
    scales: {
      x: { time: false, range: () => padded(spanOf(current())) },
      y: { distr: isLog ? 3 : 1, range: (_plot, min, max) => valueRange(current(), min, max) },
    },
    axes: [
      {
        ...axis,
        show: !hasBars,
        size: dates ? 42 : 26,
        incrs: STEPS,
        // Closer on a narrow plot, which would otherwise have only its first label.
        space: (_plot, _axis, _min, _max, width) => labelWidth + (width < 4 * labelWidth ? 0 : 30),
        values: (_plot, places) =>
          places.map((place) =>
            [current().labels[place]?.slice(0, LONGEST_LABEL), current().dates?.[place]].join('\n').trimEnd(),
          ),
      },
      {
        ...axis,
        label: axisTitle,
        splits: (_plot, _axis, min, max) => ticksOf(min, max, mostTicks),
        filter: (_plot, ticks) => ticks,
        values: (_plot, ticks) => labelsOf(ticks, current().unit),
        size: (_plot, texts: string[] | null) =>
          14 + CHARACTER_WIDTH * Math.max(4, ...(texts ?? []).map(({ length }) => length)),
      },
    ],
    series: [
      {},
      ...lines.map(({ colour, branchOf }) => ({
        stroke: colour,
        dash: branchOf ? [4, 3] : [],
        spanGaps: true,
        points: { show: false },
        ...(hasBars
          ? { fill: colour, width: 0, paths: uPlot.paths.bars?.({ size: [0.8, 60, 1] }) }
          : { width: labels.length > DENSE ? 1 : 1.5 }),
      })),
    ],
    hooks: {
      drawAxes: [(plot) => paintBand(plot, current(), text)],
      draw: [(plot) => paintOver(plot, current(), text)],
      setSelect: [
        (plot) => {
          const { left, width } = plot.select;
          const [from, to] = [
            Math.ceil(plot.posToVal(left, 'x')),
            Math.floor(plot.posToVal(left + width, 'x')),
          ];
          plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
          if (from < to) onSelect?.([from, to]);
        },
      ],
    },
  };
  return new uPlot(options, dataOf(current()), parent);
}

export const dataOf = (figure: Figure): uPlot.AlignedData => [
  [...figure.labels.keys()],
  ...figure.lines.map(({ values }) =>
    figure.isLog ? values.map((value) => (isDrawn(figure, value) ? value : null)) : values,
  ),
];

export function showHighlight(plot: uPlot, figure: Figure): void {
  plot.series
    .slice(1)
    .forEach(
      (series, i) => (series.alpha = opacityOf(figure, [figure.lines[i]?.key, figure.lines[i]?.branchOf])),
    );
  plot.redraw(false);
}

const padded = ([from, to]: Span): uPlot.Range.MinMax => [from - 0.5, to + 0.5];

function valueRange(figure: Figure, min: number | null, max: number | null): uPlot.Range.MinMax {
  const levels = (figure.rules ?? []).map(({ value }) => value);
  const values = [min, max, figure.hasBars ? 0 : null, ...levels].filter((value) => isDrawn(figure, value));
  if (values.length === 0) return figure.isLog ? [1, 10] : [0, 1];
  return valueAxisOf(figure).rangeOf(Math.min(...values), Math.max(...values));
}
