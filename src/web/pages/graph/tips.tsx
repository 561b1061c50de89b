import type { VNode } from 'preact';
import { compareLink, regressionLink, runLink, type Side } from '../../../formats/page-links.js';
import type { Metric, Order } from '../../api/suites.js';
import type { Load } from '../../api/use-load.js';
import { Change } from '../../components/badges.js';
import { OrderName } from '../../components/order-name.js';
import { countOf, formatChange, formatOrder, formatValue } from '../../format.js';
import type { GraphChangeFragment } from '../../generated/graphql.js';
import { href } from '../../url.js';
import { type Aggregates, type Cell, combine } from './cells.js';
import type { BaselineRule } from './lines.js';
import type { Trace } from './traces.js';

const MOST_RUNS = 6;
const MOST_SAMPLES = 12;

interface ChangeHere {
  change: GraphChangeFragment;
  driftsFrom: Order | undefined;
}

export interface Point {
  trace: Trace;
  order: Order;
  value: number;
  /** The trace's, on the relative scale. */
  level: number | undefined;
  /** The order of the point before it on its line. */
  before: Order | undefined;
  changes: ChangeHere[];
}

interface PointProps extends Point {
  suite: string;
  metric: Metric;
  /** By the order's id. */
  samples: Load<Map<string, Cell>>;
}

function listOf(samples: readonly number[], { unitAbbrev }: Metric): string {
  const texts = samples.slice(0, MOST_SAMPLES).map((sample) => formatValue(sample, unitAbbrev));
  return [...texts, ...(samples.length > MOST_SAMPLES ? ['…'] : [])].join(' · ');
}

export function PointTip({
  suite,
  metric,
  trace,
  order,
  value,
  level,
  before,
  changes,
  samples,
}: PointProps): VNode {
  const cell = samples.data?.get(order.id);
  function sideAt({ id, value: at }: Order): Side {
    // A run is exact even where several orders share a value.
    const [run, other] = samples.data?.get(id)?.keys() ?? [];
    return run && !other ? { run } : { machine: trace.machine, order: at };
  }

  return (
    <>
      <strong>{trace.test}</strong>
      <p>
        {trace.machine} at <OrderName suite={suite} order={order} />
      </p>
      <p>
        <strong>{formatValue(value, metric.unitAbbrev)}</strong>
        {cell && ` from ${countOf(cell.size, 'run')}`}
      </p>
      {level && (
        <p class="note">
          {formatChange(value / level - 1)} from its level of {formatValue(level, metric.unitAbbrev)}
        </p>
      )}
      {!samples.data && (
        <p class="note">
          {samples.error ? `Its samples failed to load: ${samples.error.message}` : 'Loading its samples…'}
        </p>
      )}
      {[...(cell ?? [])].slice(0, MOST_RUNS).map(([uuid, values], i) => (
        <p key={uuid} class="note">
          <a href={runLink(suite, uuid)}>Run {i + 1}</a>: {listOf(values, metric)}
        </p>
      ))}
      {changes.map((here) => (
        <ChangeNote {...here} suite={suite} />
      ))}
      {before && (
        <a key="compare" href={compareLink(suite, metric.name, sideAt(before), sideAt(order))}>
          Compare with {formatOrder(before)}
        </a>
      )}
      <p class="note unpinned">Click to follow a link.</p>
    </>
  );
}

function ChangeNote({ suite, change, driftsFrom }: ChangeHere & { suite: string }): VNode {
  const regressions = change.regressions.nodes;
  return (
    <p>
      {driftsFrom ? `Drift from ${formatOrder(driftsFrom)}` : 'Change'}: <Change of={change} />
      {regressions.map(({ uuid, title }) => (
        <a class="block" href={regressionLink(suite, uuid)}>
          {title}
        </a>
      ))}
      {regressions.length === 0 && change.direction !== 'IMPROVEMENT' && (
        <a class="block" href={href('/triage', { suite })}>
          Unassigned; triage it
        </a>
      )}
    </p>
  );
}

export function BaselineTip(
  props: BaselineRule & { metric: Metric; aggregates: Aggregates | undefined },
): VNode {
  const { suite, machine, order, tag, cells } = props.baseline;
  const cell = cells.get(props.test);
  return (
    <>
      <strong>{props.test}</strong>
      <p>
        Baseline: {machine} at {formatOrder({ value: order, tag })}, in {suite}
      </p>
      {cell && (
        <p>
          <strong>{formatValue(combine(cell, props.aggregates), props.metric.unitAbbrev)}</strong> from{' '}
          {countOf(cell.size, 'run')}
        </p>
      )}
    </>
  );
}
