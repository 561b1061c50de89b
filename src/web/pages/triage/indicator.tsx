import type { VNode } from 'preact';
import { rangeUrl } from '../../../formats/suite/repository.js';
import { ChangeChart } from '../../chart/change-chart.js';
import { Change } from '../../components/badges.js';
import { OrderName } from '../../components/order-name.js';
import { formatOrder, formatValue } from '../../format.js';
import type { ChangeInfoFragment, ThenAndNowFragment } from '../../generated/graphql.js';
import { compareLink, graphLink } from '../../../formats/page-links.js';
import { Drift, isDrift } from './drift.js';
import { ThenAndNow } from './then-and-now.js';

export function Indicator({
  suite,
  repository,
  change,
  box,
}: {
  suite: string;
  repository: string | null;
  change: ChangeInfoFragment & ThenAndNowFragment;
  box: VNode;
}): VNode {
  const { metric, machine, test, startOrder, endOrder } = change;
  const sideAt = ({ value }: { value: string }): object => ({ machine: machine.name, order: value });
  const commits = rangeUrl(repository, startOrder.value, endOrder.value);
  return (
    <article class="card">
      <h3>
        {box} <a href={graphLink(suite, [machine.name], metric.name, test.name)}>{test.name}</a>
      </h3>
      <p class="note">
        {metric.displayName} on {machine.name}
      </p>
      <p>
        <Change of={change} />, {formatValue(change.oldValue, metric.unitAbbrev)} →{' '}
        {formatValue(change.newValue, metric.unitAbbrev)}
      </p>
      <ThenAndNow of={change} />
      {change.evidence?.isAdjusted && (
        <p class="note">Its size was measured with the runners' speed taken out. The chart is as measured.</p>
      )}
      <ChangeChart suite={suite} change={change} />
      <p>
        {isDrift(change) ? (
          <Drift suite={suite} of={change} />
        ) : (
          <>
            First seen at <OrderName suite={suite} order={endOrder} />
          </>
        )}
      </p>
      <p class="links">
        <a href={compareLink(suite, metric.name, sideAt(startOrder), sideAt(endOrder))}>
          Compare {formatOrder(startOrder)} with {formatOrder(endOrder)}
        </a>
        {commits && (
          <a href={commits} rel="noreferrer">
            The commits between them
          </a>
        )}
      </p>
    </article>
  );
}
