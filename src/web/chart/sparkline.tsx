import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Metric } from '../api/suites.js';
import { formatOrder, formatValue, shortOrder } from '../format.js';
import { Chart } from './chart.js';
import type { Figure } from './figure.js';
import { colourAt } from './looks.js';

export interface SparkPoint {
  value: number;
  order: { value: string; tag: string | null };
  isMarked?: boolean;
  /** A drift runs from this point to the marked one. */
  startsDrift?: boolean;
}

interface Props {
  label: string;
  metric: Metric;
  points: readonly SparkPoint[];
}

/** A small chart of one value for each order. */
export function Sparkline({ label, metric, points }: Props): VNode {
  const drift = points.findIndex(({ startsDrift }) => startsDrift);
  const figure = useMemo(
    (): Figure => ({
      labels: points.map(({ order }) => shortOrder(order.value)),
      lines: [{ key: label, colour: colourAt(0), shape: null, values: points.map(({ value }) => value) }],
      marks: points.flatMap(({ isMarked }, index) =>
        isMarked ? { line: label, index, from: drift < 0 ? undefined : drift } : [],
      ),
      unit: metric.unitAbbrev,
    }),
    [points],
  );
  return (
    <Chart
      label={label}
      size="small"
      figure={figure}
      message={points.length === 0 ? 'No data for this metric.' : undefined}
      tipOf={({ index, value }) => {
        const order = points[index]?.order;
        return order && { content: `${formatValue(value, metric.unitAbbrev)} at ${formatOrder(order)}` };
      }}
    />
  );
}
