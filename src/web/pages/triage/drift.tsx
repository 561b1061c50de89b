import type { VNode } from 'preact';
import { OrderRange } from '../../components/order-name.js';
import type { DetectionMethod } from '../../generated/graphql.js';

export const isDrift = (change: { evidence: { method: DetectionMethod } | null } | undefined): boolean =>
  change?.evidence?.method === 'DRIFT';

interface Props {
  suite: string;
  of: { startOrder: { value: string }; endOrder: { value: string } };
}

/** A step is known by its first order, but a drift only by all that it covers. */
export const Drift = ({ suite, of: { startOrder, endOrder } }: Props): VNode => (
  <span class="drift">
    A drift over <OrderRange suite={suite} from={startOrder} to={endOrder} />
  </span>
);
