import type { Aggregate } from '../../../stats/aggregates.js';
import { relativeChange } from '../../../stats/descriptive.js';
import { querySuite } from '../../api/client.js';
import { allNodes } from '../../api/pages.js';
import { formatChange, NOTHING } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type { ComparedItemFragment, ComparedQuery } from '../../generated/graphql.js';
import type { Side } from '../../../formats/page-links.js';

graphql(`
  fragment ComparedItem on ComparisonItem {
    name
    baseline
    candidate
    ratio
    expected
    detectable
    pValue
    status
    isSameHash
    baselineOrder {
      value
    }
  }
`);

graphql(`
  fragment ComparedSide on ComparisonSide {
    machine {
      name
    }
    order {
      ordinal
      ...OrderInfo
    }
    runs {
      uuid
      profiled: samples(hasProfile: true, first: 1000) {
        nodes {
          test {
            name
          }
        }
      }
    }
  }
`);

const Compared = graphql(`
  query Compared(
    $suite: String!
    $metric: String!
    $aggregate: Aggregate!
    $baseline: BaselineInput!
    $candidate: CandidateInput!
    $after: String
  ) {
    suite(name: $suite) {
      comparison(metric: $metric, aggregate: $aggregate, baseline: $baseline, candidate: $candidate) {
        geomeanRatio
        commonFactor
        commonDetectable
        baseline {
          ...ComparedSide
        }
        candidate {
          ...ComparedSide
        }
        items(first: 10000, after: $after) {
          nodes {
            ...ComparedItem
          }
          pageInfo {
            ...NextPage
          }
        }
      }
    }
  }
`);

export type Item = ComparedItemFragment;

/** Not the ratio less one, which has the wrong sign for negative values. */
export const changeOf = ({ baseline, candidate }: Item): number | null =>
  baseline === null || candidate === null ? null : relativeChange(baseline, candidate);

/** A size, with no sign: it is always for the worse. */
export function formatDetectable({ expected, detectable }: Item): string {
  if (expected === null) return NOTHING;
  return detectable === null ? 'none' : formatChange(detectable).replace('+', '');
}

type Answer = NonNullable<ComparedQuery['suite']>['comparison'];

export interface Comparison extends Omit<Answer, 'items'> {
  /** Worst first. */
  items: Item[];
}

export interface Request {
  suite: string;
  metric: string;
  aggregate: Aggregate;
  baseline: Side;
  candidate: Side;
}

export async function readComparison(request: Request, signal: AbortSignal): Promise<Comparison> {
  const inputOf = ({ run, machine, order }: Side): object => (run ? { runUuid: run } : { machine, order });
  const variables = {
    ...request,
    aggregate: request.aggregate.toUpperCase() as Uppercase<Aggregate>,
    baseline: inputOf(request.baseline),
    candidate: inputOf(request.candidate),
  };
  const read = async (after: string | null): Promise<Answer> =>
    (await querySuite(Compared, { ...variables, after }, signal)).comparison;
  const first = await read(null);
  return { ...first, items: await allNodes(async (after) => (after ? await read(after) : first).items) };
}
