import type { VNode } from 'preact';
import { found, querySuite } from '../api/client.js';
import type { Metric } from '../api/suites.js';
import { useLoad } from '../api/use-load.js';
import { Loaded } from '../components/states.js';
import { graphql } from '../generated/gql.js';
import { Sparkline, type SparkPoint } from './sparkline.js';

const AroundChange = graphql(`
  query AroundChange($suite: String!, $uuid: String!) {
    suite(name: $suite) {
      fieldChange(uuid: $uuid) {
        evidence {
          method
        }
        nearby(count: 25) {
          side
          value
          order {
            value
            tag
          }
        }
      }
    }
  }
`);

async function readAround(suite: string, uuid: string, signal: AbortSignal): Promise<SparkPoint[]> {
  const { fieldChange } = await querySuite(AroundChange, { suite, uuid }, signal);
  const { nearby, evidence } = found(fieldChange, 'field change');
  const start = Math.max(
    0,
    nearby.findLastIndex(({ side }) => side === 'BEFORE'),
  );
  const end = nearby.findIndex(({ side }) => side === 'AFTER');
  return nearby.map((point, i) => ({
    ...point,
    isMarked: i === end,
    startsDrift: i === start && evidence?.method === 'DRIFT',
  }));
}

interface Props {
  suite: string;
  change: { uuid: string; metric: Metric; test: { name: string } } & Record<
    'startOrder' | 'endOrder',
    { id: string }
  >;
}

/** A small chart of a field change's series around it. */
export function ChangeChart({ suite, change: { uuid, metric, test, startOrder, endOrder } }: Props): VNode {
  const load = useLoad((signal) => readAround(suite, uuid, signal), [uuid, startOrder.id, endOrder.id]);
  return (
    <Loaded load={load} what="its history">
      {(points) => <Sparkline label={`${test.name} around the change`} metric={metric} points={points} />}
    </Loaded>
  );
}
