import type { VNode } from 'preact';
import { commitUrl } from '../../../formats/suite/repository.js';
import { OrderName, OrderRange } from '../../components/order-name.js';
import { shortOrder } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type { CauseFragment } from '../../generated/graphql.js';

graphql(`
  fragment Cause on Regression {
    culprit
    range {
      isDrift
      startOrder {
        ...OrderInfo
      }
      endOrder {
        ...OrderInfo
      }
    }
  }
`);

interface Props {
  suite: string;
  repository: string | null;
  of: CauseFragment;
}

/** What is known of the commit that did it. */
export function Cause({ suite, repository, of: { range, culprit } }: Props): VNode {
  const measured = range && [range.startOrder, range.endOrder].find(({ value }) => value === culprit);
  const url = culprit && commitUrl(repository, culprit);
  return (
    <dl>
      <dt>{range?.isDrift ? 'A drift over' : 'Range'}</dt>
      <dd>
        {range ? (
          <OrderRange suite={suite} from={range.startOrder} to={range.endOrder} repository={repository} />
        ) : (
          'Its indicators have no order in common, so they may have several causes.'
        )}
      </dd>
      {range && !range.isDrift && (
        <>
          <dt>First seen at</dt>
          <dd>
            <OrderName suite={suite} order={range.endOrder} />
          </dd>
        </>
      )}
      <dt>Culprit</dt>
      <dd>
        {measured ? (
          <OrderName suite={suite} order={measured} />
        ) : url ? (
          <a href={url} rel="noreferrer">
            {shortOrder(culprit)}
          </a>
        ) : (
          (culprit ?? 'Not yet known')
        )}
      </dd>
    </dl>
  );
}
