import type { VNode } from 'preact';
import { orderLink, rangeLink } from '../../formats/page-links.js';
import { rangeUrl } from '../../formats/suite/repository.js';
import { formatOrder, formatTime, shortOrder } from '../format.js';
import { graphql } from '../generated/gql.js';
import type { OrderInfoFragment } from '../generated/graphql.js';

graphql(`
  fragment CommitInfo on Commit {
    branch
    subject
    author
    time
    url
  }
`);

graphql(`
  fragment OrderInfo on Order {
    value
    tag
    commit {
      ...CommitInfo
    }
  }
`);

interface NameProps {
  suite: string;
  order: OrderInfoFragment;
  /** For a table: one line, with the author and the date in its tooltip. */
  compact?: boolean;
}

/** The value links to the order's page, and the subject to the repository. It is inline. */
export function OrderName({ suite, order, compact }: NameProps): VNode {
  const { branch, subject, author, time, url } = order.commit;
  const notes = [author, time && formatTime(time), branch && `on the branch ${branch}`]
    .filter(Boolean)
    .join(' · ');
  const text = subject ?? (url && !compact && 'The commit');
  return (
    <span
      class={compact ? 'order compact' : 'order'}
      title={compact ? [subject, notes].filter(Boolean).join('\n') : undefined}
    >
      <a class="value" href={orderLink(suite, order.value)}>
        {formatOrder(order)}
      </a>{' '}
      {text && (
        <bdi class="subject">
          {url ? (
            <a href={url} rel="noreferrer">
              {text}
            </a>
          ) : (
            text
          )}
        </bdi>
      )}{' '}
      {url && !text && (
        <a
          href={url}
          rel="noreferrer"
          aria-label="The commit in the repository"
          title="The commit in the repository"
        >
          ↗
        </a>
      )}
      {!compact && notes && <bdi class="note">{notes}</bdi>}
    </span>
  );
}

interface RangeProps {
  suite: string;
  /** The last order before the range. */
  from: { value: string };
  to: { value: string };
  /** The suite's. With it, a second link leads to the repository, which has the unmeasured commits too. */
  repository?: string | null | undefined;
}

/** Links to the commits after `from`, up to `to`. It is inline. */
export function OrderRange({ suite, from, to, repository }: RangeProps): VNode {
  const url = rangeUrl(repository, from.value, to.value);
  return (
    <span class="order">
      <a class="value" href={rangeLink(suite, from.value, to.value)} title="The commits in this range">
        {shortOrder(from.value)}..{shortOrder(to.value)}
      </a>{' '}
      {url && (
        <a class="note" href={url} rel="noreferrer">
          in the repository
        </a>
      )}
    </span>
  );
}
