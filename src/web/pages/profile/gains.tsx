import type { VNode } from 'preact';
import { querySuite } from '../../api/client.js';
import { useLoad } from '../../api/use-load.js';
import { Loaded } from '../../components/states.js';
import { Table } from '../../components/table.js';
import { formatValue } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type { GainFragment } from '../../generated/graphql.js';
import { hrefHere } from '../../url.js';
import { shading } from './heat.js';
import type { Address } from './profile.js';

graphql(`
  fragment Gain on FunctionChange {
    name
    baseline
    candidate
    change
  }
`);

const RunGains = graphql(`
  query RunGains($suite: String!, $run: String!, $test: String!, $baseline: String!, $counter: String!) {
    suite(name: $suite) {
      run(uuid: $run) {
        profileDifference(test: $test, baseline: $baseline, counter: $counter) {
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

interface Props {
  test: string;
  rows: GainFragment[];
  linkTo: (name: string) => string;
}

/** The functions whose counts rose. */
export function Gains({ test, rows, linkTo }: Props): VNode {
  const risen = rows.filter(({ change }) => change > 0);
  if (risen.length === 0) return <p class="note">No listed function's count rose.</p>;
  return (
    <Table
      label={`Largest rises in ${test}`}
      headings={['Function', '>Rise', '>Baseline', '>Candidate']}
      rows={risen}
    >
      {({ name, baseline, candidate, change }) => (
        <tr key={name}>
          <th scope="row">
            <a href={linkTo(name)}>{name}</a>
          </th>
          <td class="number" style={shading(change, risen[0]?.change ?? 0)}>
            +{formatValue(change)}
          </td>
          <td class="number">{formatValue(baseline)}</td>
          <td class="number">{formatValue(candidate)}</td>
        </tr>
      )}
    </Table>
  );
}

export function GainsBetween({
  baseline,
  candidate,
  counter,
}: {
  baseline: Address;
  candidate: Address;
  counter: string;
}): VNode {
  const { suite, run, test } = candidate;
  const variables = { suite, run, test, baseline: baseline.run, counter };
  const load = useLoad(
    async (signal) =>
      (await querySuite(RunGains, variables, signal)).run?.profileDifference?.functions?.nodes ?? [],
    variables,
  );
  return (
    <section>
      <h2>Largest rises in {counter}</h2>
      <Loaded load={load} what="the difference">
        {(rows) => <Gains test={test} rows={rows} linkTo={(name) => hrefHere({ function: name })} />}
      </Loaded>
    </section>
  );
}
