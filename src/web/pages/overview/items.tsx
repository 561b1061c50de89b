// One item of each of the digest's lists.
import type { VNode } from 'preact';
import { graphLink, machineLink, regressionLink, runLink } from '../../../formats/page-links.js';
import { Badge, Change } from '../../components/badges.js';
import { OrderName, OrderRange } from '../../components/order-name.js';
import { countOf, formatOrder, formatTime, formatValue, shortOrder } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type {
  CommitInfoFragment,
  DigestChangeFragment,
  DigestFailureFragment,
  DigestRegressionFragment,
  DigestSilenceFragment,
} from '../../generated/graphql.js';
import { Drift, isDrift } from '../triage/drift.js';
import { ThenAndNow } from '../triage/then-and-now.js';

graphql(`
  fragment DigestChange on FieldChange {
    oldValue
    newValue
    direction
    evidence {
      method
    }
    startOrder {
      value
    }
    test {
      name
    }
    machine {
      name
    }
    metric {
      name
      displayName
      unitAbbrev
    }
    endOrder {
      ...OrderInfo
    }
  }
`);

graphql(`
  fragment DigestRegression on Regression {
    uuid
    title
    state
    assignee
    culprit
    range {
      isDrift
      startOrder {
        value
      }
      endOrder {
        ...OrderInfo
      }
    }
    indicators(first: 1, sort: IMPACT_DESC) {
      totalCount
      nodes {
        ...DigestChange
        ...ThenAndNow
      }
    }
  }
`);

graphql(`
  fragment DigestFailure on NewFailure {
    test {
      name
    }
    run {
      uuid
      machine {
        name
      }
      order {
        ...OrderInfo
      }
    }
    lastPassed {
      value
      tag
    }
  }
`);

graphql(`
  fragment DigestSilence on SilentMachine {
    machine {
      name
    }
    lastRunAt
    usualGapSeconds
  }
`);

interface Props<Item> {
  suite: string;
  item: Item;
}

function Series({ suite, item }: Props<DigestChangeFragment>): VNode {
  const { test, machine, metric, oldValue, newValue } = item;
  return (
    <>
      <a href={graphLink(suite, [machine.name], metric.name, test.name)}>{test.name}</a> on{' '}
      <bdi>{machine.name}</bdi>: <bdi>{metric.displayName}</bdi> {formatValue(oldValue, metric.unitAbbrev)} →{' '}
      {formatValue(newValue, metric.unitAbbrev)}
    </>
  );
}

const LastCommit = ({ commit: { subject, time } }: { commit: CommitInfoFragment }): VNode => (
  <p class="note">
    {(subject ?? time) && 'Up to '}
    {subject && <bdi>“{subject}”</bdi>} {time && formatTime(time)}
  </p>
);

export function RegressionItem({
  suite,
  item,
  repository,
}: Props<DigestRegressionFragment> & { repository: string | null }): VNode {
  const { uuid, title, state, assignee, culprit, range, indicators } = item;
  const [worst] = indicators.nodes;
  return (
    <li>
      <div class={state === 'FIXED' || state === 'DETECTED_FIXED' ? 'past' : undefined}>
        {worst && <Change of={worst} />}
      </div>
      <div>
        <a class="title" href={regressionLink(suite, uuid)}>
          {title}
        </a>{' '}
        <Badge of={state} />
        {worst && (
          <p class="note">
            {indicators.totalCount > 1 && `Worst of ${formatValue(indicators.totalCount)}: `}
            <Series suite={suite} item={worst} />
          </p>
        )}
        {worst && <ThenAndNow of={worst} />}
      </div>
      <div>
        {range?.isDrift ? (
          <Drift suite={suite} of={range} />
        ) : range ? (
          <>
            <OrderRange suite={suite} from={range.startOrder} to={range.endOrder} repository={repository} />
            <LastCommit commit={range.endOrder.commit} />
          </>
        ) : (
          <p class="note">Its changes have no commit in common.</p>
        )}
      </div>
      <div>
        {culprit && (
          <p>
            Culprit: <bdi>{shortOrder(culprit)}</bdi>
          </p>
        )}
        {assignee ? (
          <p>
            Assignee: <bdi>{assignee}</bdi>
          </p>
        ) : (
          <p class="note">No assignee</p>
        )}
      </div>
    </li>
  );
}

export const ImprovementItem = ({ suite, item }: Props<DigestChangeFragment>): VNode => (
  <li>
    <div>
      <Change of={item} />
    </div>
    <div>
      <Series suite={suite} item={item} />
    </div>
    <div class="rest">
      {isDrift(item) ? (
        <Drift suite={suite} of={item} />
      ) : (
        <OrderName suite={suite} order={item.endOrder} compact />
      )}
    </div>
  </li>
);

export const FailureItem = ({
  suite,
  item: { test, run, lastPassed },
}: Props<DigestFailureFragment>): VNode => (
  <li>
    <div>
      <span class="change bad">Fails</span>
    </div>
    <div>
      <a href={runLink(suite, run.uuid)}>{test.name}</a> on <bdi>{run.machine.name}</bdi>
      <p class="note">
        {lastPassed ? `It last passed at ${formatOrder(lastPassed)}.` : 'It has never passed there.'}
      </p>
    </div>
    <div class="rest">
      <OrderName suite={suite} order={run.order} compact />
    </div>
  </li>
);

function formatSpan(seconds: number): string {
  if (seconds >= 2 * 86_400) return countOf(seconds / 86_400, 'day');
  return seconds >= 3600 ? countOf(Math.round(seconds / 3600), 'hour') : countOf(seconds / 60, 'minute');
}

export const SilenceItem = ({
  suite,
  item: { machine, lastRunAt, usualGapSeconds },
}: Props<DigestSilenceFragment>): VNode => (
  <li>
    <div>
      <span class="change unsure">{formatSpan((Date.now() - Date.parse(lastRunAt)) / 1000)}</span>
    </div>
    <div>
      <a href={machineLink(suite, machine.name)}>{machine.name}</a>
    </div>
    <div class="rest">
      Last run {formatTime(lastRunAt)}; its usual gap is {formatSpan(usualGapSeconds)}
    </div>
  </li>
);
