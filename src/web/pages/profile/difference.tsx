import type { VNode } from 'preact';
import { type Params, profileLink } from '../../../formats/page-links.js';
import { relativeChange } from '../../../stats/descriptive.js';
import { querySuite } from '../../api/client.js';
import { useLoad } from '../../api/use-load.js';
import { Failure } from '../../components/states.js';
import { formatChange, formatOrder, formatValue } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import { Gains } from './gains.js';

const ChangeProfiles = graphql(`
  query ChangeProfiles($suite: String!, $uuid: String!) {
    suite(name: $suite) {
      fieldChange(uuid: $uuid) {
        test {
          name
        }
        startOrder {
          id
        }
        endOrder {
          id
        }
        profileDifference {
          baseline {
            ...ProfiledRun
          }
          candidate {
            ...ProfiledRun
          }
          counter
          baselineTotal
          candidateTotal
          functions(first: 5) {
            nodes {
              ...Gain
            }
          }
        }
      }
    }
  }
`);

/** The functions that gained most across a field change. It shows nothing for a test that has no profiles there. */
export function ProfileDifference({
  suite,
  change,
}: {
  suite: string;
  change: { uuid: string };
}): VNode | null {
  const { uuid } = change;
  const { data, error, reload } = useLoad(
    async (signal) => (await querySuite(ChangeProfiles, { suite, uuid }, signal)).fieldChange,
    [suite, uuid],
  );
  if (error) return <Failure error={error} retry={reload} />;
  if (!data?.profileDifference) return null;

  const { test, startOrder, endOrder } = data;
  const { baseline, candidate, counter, baselineTotal, candidateTotal, functions } = data.profileDifference;
  const link = (shown?: Params): string =>
    profileLink(suite, test.name, candidate.uuid, baseline.uuid, shown);
  return (
    <section>
      <h3>
        <a href={link()}>
          Profiles of {test.name} at {formatOrder(baseline.order)} and {formatOrder(candidate.order)}
        </a>
      </h3>
      <p class="note">
        {counter === null || baselineTotal === null || candidateTotal === null
          ? 'They have no total of a counter in common, so their counts cannot be compared.'
          : `On ${candidate.machine.name}, ${counter} went from ${formatValue(baselineTotal)} to ` +
            `${formatValue(candidateTotal)} (${formatChange(relativeChange(baselineTotal, candidateTotal))}).`}
        {(baseline.order.id !== startOrder.id || candidate.order.id !== endOrder.id) &&
          ' These are the nearest runs with a profile, so other changes may show too.'}
      </p>
      {functions && (
        <Gains test={test.name} rows={functions.nodes} linkTo={(name) => link({ function: name, counter })} />
      )}
    </section>
  );
}
