import type { VNode } from 'preact';
import { rangeUrl } from '../../../formats/suite/repository.js';
import type { Suite } from '../../api/suites.js';
import { useLoad } from '../../api/use-load.js';
import { BrowsePage } from '../../components/browse-page.js';
import { OrderName } from '../../components/order-name.js';
import { Empty, Loaded } from '../../components/states.js';
import { formatOrder } from '../../format.js';
import { useUrl } from '../../url.js';
import { OrderList } from './order-list.js';
import { ordersAt } from './orders-at.js';

export function OrdersPage(): VNode {
  const { params } = useUrl();
  const [from, to] = [params.get('from'), params.get('to')];
  return (
    <BrowsePage>
      {(suite) =>
        from && to ? <Range suite={suite} from={from} to={to} /> : <OrderList suite={suite.name} />
      }
    </BrowsePage>
  );
}

function Range({ suite: { name, repository }, from, to }: { suite: Suite; from: string; to: string }): VNode {
  const load = useLoad(
    (signal) => Promise.all([ordersAt(name, from, signal), ordersAt(name, to, signal)]),
    [name, from, to],
  );
  return (
    <Loaded load={load} what="the range">
      {([[start], last]) => {
        const [end] = last;
        const url = rangeUrl(repository, start.value, end.value);
        return (
          <>
            <h2>
              After {formatOrder(start)}, up to {formatOrder(end)}
            </h2>
            <p>
              Only the orders that this suite has are listed, and there may be commits between them.{' '}
              {url && (
                <a href={url} rel="noreferrer">
                  The repository lists every commit
                </a>
              )}
            </p>
            {start.ordinal < end.ordinal ? (
              <OrderList suite={name} branch={end.commit.branch} from={start.value} last={last} />
            ) : (
              <Empty>The range is empty, because its end does not come after its start.</Empty>
            )}
            <p class="after-list">
              Before the range: <OrderName suite={name} order={start} />
            </p>
          </>
        );
      }}
    </Loaded>
  );
}
