import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Metric } from '../../api/suites.js';
import { RATIO } from '../../chart/axis.js';
import { Chart, type Tip } from '../../chart/chart.js';
import type { Figure, Hit, Line } from '../../chart/figure.js';
import { BETTER, NEUTRAL, Swatch, WORSE } from '../../chart/looks.js';
import { Badge } from '../../components/badges.js';
import { formatChange, formatValue } from '../../format.js';
import type { Item } from './comparison.js';

const KINDS: Omit<Line, 'values'>[] = [
  { key: 'Regressed', colour: WORSE, shape: 'diamond' },
  { key: 'Improved', colour: BETTER, shape: 'circle' },
  { key: 'Neither', colour: NEUTRAL, shape: null },
];

const kindOf = ({ status }: Item): string =>
  ({ REGRESSED: 'Regressed', IMPROVED: 'Improved' })[status as string] ?? 'Neither';

/** Bars stand on the ratio's logarithm, so that halving and doubling are equally long. */
export function RatioChart({ items, metric }: { items: readonly Item[]; metric: Metric }): VNode {
  const { bars, figure } = useMemo(() => {
    const sorted = items
      .flatMap((item) =>
        item.ratio && Math.min(item.baseline ?? 0, item.ratio) > 0
          ? { item, height: Math.log2(item.ratio) }
          : [],
      )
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
          {formatValue(item.baseline)} → {formatValue(item.candidate, metric.unitAbbrev)}
        </p>
        <p>
          {formatChange(2 ** value - 1)} <Badge of={item.status} />
        </p>
      </>
    );
    return { content };
  }

  return (
    <>
      <Chart
        label="Each test's change, worst first"
        size="medium"
        figure={figure}
        tipOf={tipOf}
        message={bars.length === 0 ? 'Nothing to draw: no matching test has two positive values.' : undefined}
      />
      <p class="note hint">
        A bar for each test with two positive values, worst first.{' '}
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
