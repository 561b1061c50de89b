import type { VNode } from 'preact';
import { found, querySuite } from '../../api/client.js';
import { allNodes } from '../../api/pages.js';
import type { Metric } from '../../api/suites.js';
import { useLoad } from '../../api/use-load.js';
import { Filter, matcherOf } from '../../components/controls.js';
import { Empty, Loaded } from '../../components/states.js';
import { Table } from '../../components/table.js';
import { countOf, formatValue, titleOf, unitInCells } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import { graphLink, profileLink } from '../../../formats/page-links.js';
import { adjustParams, useUrl } from '../../url.js';

const RunSamples = graphql(`
  query RunSamples($suite: String!, $uuid: String!, $after: String) {
    suite(name: $suite) {
      run(uuid: $uuid) {
        samples(first: 10000, after: $after) {
          nodes {
            test {
              name
            }
            hasProfile
            metrics
          }
          pageInfo {
            ...NextPage
          }
        }
      }
    }
  }
`);

type Values = Map<string, number | string>;

interface Row {
  test: string;
  hasProfile: boolean;
  samples: Values[];
}

async function readRows(suite: string, uuid: string, signal: AbortSignal): Promise<Row[]> {
  const samples = await allNodes(
    async (after) => found((await querySuite(RunSamples, { suite, uuid, after }, signal)).run, 'run').samples,
  );
  const rows = new Map<string, Row>();
  for (const { test, hasProfile, metrics } of samples) {
    const row = rows.get(test.name) ?? { test: test.name, hasProfile, samples: [] };
    row.samples.push(new Map(Object.entries(metrics as Record<string, number | string>)));
    rows.set(test.name, row);
  }
  return [...rows.values()];
}

function textOf({ samples }: Row, metric: Metric): string {
  const { name, type } = metric;
  const values = samples.flatMap((sample) => sample.get(name) ?? []);
  if (type === 'REAL')
    return values.map((value) => formatValue(Number(value), unitInCells(metric))).join(' · ');
  const words =
    type === 'STATUS' ? values.map((value) => (value === 0 ? 'pass' : `FAIL (${value})`)) : values;
  return (new Set(words).size === 1 ? words.slice(0, 1) : words).join(' · ');
}

export function Samples({
  suite,
  uuid,
  machine,
  branch,
  metrics,
}: {
  suite: string;
  uuid: string;
  machine: string;
  branch: string | null;
  metrics: Metric[];
}): VNode {
  const filter = useUrl().params.get('test_filter') ?? '';
  const load = useLoad((signal) => readRows(suite, uuid, signal), [suite, uuid]);
  return (
    <Loaded load={load} what="the samples">
      {(all) => {
        if (all.length === 0)
          return <Empty>This run has no tests, as when a build has failed. Try the run before.</Empty>;
        const matches = matcherOf(filter);
        const rows = all.filter(({ test }) => matches(test));
        return (
          <>
            <div class="controls">
              <Filter value={filter} onChange={(text) => adjustParams({ test_filter: text })} />
              <p class="note" role="status">
                {rows.length.toLocaleString('en')} of {countOf(all.length, 'test')} match. Values lead to
                their graph.
              </p>
            </div>
            <Table
              label="Samples"
              headings={[
                'Test',
                ...metrics.map((metric) => `>${unitInCells(metric) ? metric.displayName : titleOf(metric)}`),
                '>Profile',
              ]}
              rows={rows}
            >
              {(row) => (
                <tr key={row.test}>
                  <th scope="row">{row.test}</th>
                  {metrics.map((metric) => {
                    const text = textOf(row, metric);
                    return (
                      <td class="number list">
                        {metric.type === 'REAL' && text ? (
                          <a href={graphLink(suite, [machine], metric.name, row.test, branch)}>{text}</a>
                        ) : (
                          text
                        )}
                      </td>
                    );
                  })}
                  <td class="number">
                    {row.hasProfile && <a href={profileLink(suite, row.test, uuid)}>Profile</a>}
                  </td>
                </tr>
              )}
            </Table>
          </>
        );
      }}
    </Loaded>
  );
}
