import type { Metric, Order } from '../../api/suites.js';
import type { Tip } from '../../chart/chart.js';
import { Change } from '../../components/badges.js';
import { OrderName } from '../../components/order-name.js';
import { countOf, formatOrder, formatValue } from '../../format.js';
import { compareLink, regressionLink, runLink, type Side } from '../../../formats/page-links.js';
import { href } from '../../url.js';
import type { LoadedBaseline } from './baselines.js';
import type { Cell } from './cells.js';
import type { History } from './point-loader.js';
import type { Trace } from './traces.js';

const MOST_RUNS = 6;
const MOST_SAMPLES = 12;

interface Point {
  suite: string;
  metric: Metric;
  trace: Trace;
  history: History;
  axis: readonly Order[];
  index: number;
  value: number;
}

function listOf(samples: readonly number[]): string {
  const texts = samples.slice(0, MOST_SAMPLES).map((sample) => formatValue(sample));
  return [...texts, ...(samples.length > MOST_SAMPLES ? ['…'] : [])].join(' · ');
}

export function pointTip({ suite, metric, trace, history, axis, index, value }: Point): Tip | undefined {
  const order = axis[index];
  const cell = order && history.cells.get(order.id);
  if (!cell) return undefined;
  const before = axis.findLast(({ id }, i) => i < index && history.cells.has(id));

  function sideAt({ id, value: at }: Order): Side {
    // A run is exact even where several orders share a value.
    const [run, other] = history.cells.get(id)?.keys() ?? [];
    return other ? { machine: trace.machine, order: at } : { run };
  }

  const content = (
    <>
      <strong>{trace.test}</strong>
      <p>
        {trace.machine} at <OrderName suite={suite} order={order} />
      </p>
      <p>
        <strong>{formatValue(value, metric.unitAbbrev)}</strong> from {countOf(cell.size, 'run')}
      </p>
      {[...cell].slice(0, MOST_RUNS).map(([uuid, samples], i) => (
        <p class="note">
          <a href={runLink(suite, uuid)}>Run {i + 1}</a>: {listOf(samples)}
        </p>
      ))}
      {history.changes
        .filter(({ endOrder }) => endOrder.id === order.id)
        .map((change) => (
          <p>
            Change: <Change of={change} />
            {change.regressions.nodes.map(({ uuid, title }) => (
              <a class="block" href={regressionLink(suite, uuid)}>
                {title}
              </a>
            ))}
            {change.regressions.nodes.length === 0 && (
              <a class="block" href={href('/triage', { suite })}>
                Unassigned; triage it
              </a>
            )}
          </p>
        ))}
      {before && (
        <a href={compareLink(suite, metric.name, sideAt(before), sideAt(order))}>
          Compare with {formatOrder(before)}
        </a>
      )}
      <p class="note unpinned">Click to follow a link.</p>
    </>
  );
  return { content, values: [...cell.values()].flat() };
}

export function baselineTip(
  { suite, machine, order, tag }: LoadedBaseline,
  test: string,
  cell: Cell,
  value: string,
): Tip {
  const content = (
    <>
      <strong>{test}</strong>
      <p>
        Baseline: {machine} at {formatOrder({ value: order, tag })}, in {suite}
      </p>
      <p>
        <strong>{value}</strong> from {countOf(cell.size, 'run')}
      </p>
    </>
  );
  return { content };
}
