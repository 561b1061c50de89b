import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Metric } from '../../api/suites.js';
import { RATIO } from '../../chart/axis.js';
import { Chart, type Tip } from '../../chart/chart.js';
import type { Figure, Hit, Line } from '../../chart/figure.js';
import { BETTER, NEUTRAL, Swatch, WORSE } from '../../chart/looks.js';
import { Badge } from '../../components/badges.js';
import { formatChange, formatValue } from '../../format.js';
import { changeOf, formatDetectable, type Item } from './comparison.js';

const KINDS: Omit<Line, 'values'>[] = [
  { key: 'Regressed', colour: WORSE, shape: 'diamond' },
  { key: 'Improved', colour: BETTER, shape: 'circle' },
  { key: 'Neither', colour: NEUTRAL, shape: null },
];

const kindOf = ({ status }: Item): string =>
  ({ REGRESSED: 'Regressed', IMPROVED: 'Improved' })[status as string] ?? 'Neither';

function messageOf(heights: readonly number[]): string | undefined {
  if (heights.length === 0) return 'Nothing to draw: no matching test was judged on positive values.';
  const isFlat = heights.every((height) => Math.abs(height) < 1e-9);
  return isFlat ? 'Nothing changed: every test drawn here measured what was expected.' : undefined;
}

/** Bars go by what was expected, as verdicts do. They are logarithms, so that halving and doubling are equally long. */
export function RatioChart({ items, metric }: { items: readonly Item[]; metric: Metric }): VNode {
  const { bars, figure } = useMemo(() => {
    const sorted = items
      .flatMap((item) => {
        const [expected, candidate] = [item.expected ?? 0, item.candidate ?? 0];
        return Math.min(expected, candidate) > 0
          ? { item, height: Math.log2(candidate) - Math.log2(expected) }
          : [];
      })
      .sort((a, b) => (metric.biggerIsBetter ? a.height - b.height : b.height - a.height));
    const drawn: Figure = {
      labels: sorted.map(() => ''),
      lines: KINDS.map((kind) => ({
        ...kind,
        values: sorted.map(({ item, height }) => (kindOf(item) === kind.key ? height : null)),
      })),
      hasBars: true,
      valueAxis: RATIO,
    };
    return { bars: sorted, figure: drawn };
  }, [items]);

  function tipOf({ index, value }: Hit): Tip | undefined {
    const item = bars[index]?.item;
    if (!item) return undefined;
    const content = (
      <>
        <strong>{item.name}</strong>
        <p>
          {formatValue(item.baseline, metric.unitAbbrev)} → {formatValue(item.candidate, metric.unitAbbrev)} (
          {formatChange(changeOf(item))})
        </p>
        <p>
          {formatChange(2 ** value - 1)} from the expected {formatValue(item.expected, metric.unitAbbrev)}
        </p>
        <p>
          Detectable: {formatDetectable(item)} <Badge of={item.status} />
        </p>
      </>
    );
    return { content };
  }

  return (
    <>
      <Chart
        label="Each test's change from what was expected, worst first"
        size="medium"
        figure={figure}
        tipOf={tipOf}
        message={messageOf(bars.map(({ height }) => height))}
      />
      <p class="note hint">
        Each test's change from what was expected, worst first, where both values are positive.{' '}
        {KINDS.map((kind) => (
          <span>
            {' '}
            <Swatch {...kind} /> {kind.key}
          </span>
        ))}
      </p>
    </>
  );
}
