import type { VNode } from 'preact';
import { querySuite } from '../../api/client.js';
import { type Suite, useSuites } from '../../api/suites.js';
import { useLoad } from '../../api/use-load.js';
import { Badge } from '../../components/badges.js';
import { Empty, Loaded } from '../../components/states.js';
import { Table } from '../../components/table.js';
import { formatOrder, formatTime } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import { regressionLink, runLink } from '../../../formats/page-links.js';
import { href } from '../../url.js';
import { OPEN_STATES } from '../triage/states.js';
import { Trends } from './trends.js';

const SuiteNews = graphql(`
  query SuiteNews($suite: String!, $open: [RegressionState!]!) {
    suite(name: $suite) {
      regressions(states: $open, last: 6) {
        totalCount
        nodes {
          uuid
          title
          state
        }
      }
      runs(first: 6, sort: SUBMISSION_DESC) {
        nodes {
          uuid
          startTime
          machine {
            name
          }
          order {
            value
            tag
            commit {
              subject
            }
          }
        }
      }
    }
  }
`);

export function OverviewPage(): VNode {
  return (
    <Loaded load={useSuites()} what="the suites">
      {(suites) => {
        const idle = suites.filter(({ latest }) => latest.nodes.length === 0).map(({ name }) => name);
        return (
          <>
            <h1>Overview</h1>
            {suites.map(
              (suite) => !idle.includes(suite.name) && <SuiteSection key={suite.name} suite={suite} />,
            )}
            {idle.length === suites.length && (
              <Empty>
                No runs yet. Send one with{' '}
                <code>lntq submit {location.origin} FILE --suite NAME --create</code>, or start the server
                with <code>--demo</code> to look at generated history.
              </Empty>
            )}
            {idle.length > 0 && <p class="note">Suites without runs: {idle.join(', ')}.</p>}
          </>
        );
      }}
    </Loaded>
  );
}

function SuiteSection({ suite }: { suite: Suite }): VNode {
  const { name } = suite;
  const news = useLoad((signal) => querySuite(SuiteNews, { suite: name, open: OPEN_STATES }, signal), name);
  return (
    <section class="card" aria-label={name}>
      <Trends suite={suite} />
      <Loaded load={news} what="regressions and runs">
        {({ regressions, runs }) => (
          <div class="columns">
            <div>
              <h3>
                Open regressions{' '}
                <a href={href('/triage', { suite: name })}>{regressions.totalCount} to triage</a>
              </h3>
              {regressions.totalCount === 0 ? (
                <p class="note">None is open.</p>
              ) : (
                <Table
                  label="Open regressions"
                  headings={['Regression', 'State']}
                  rows={regressions.nodes.toReversed()}
                >
                  {({ uuid, title, state }) => (
                    <tr key={uuid}>
                      <th scope="row">
                        <a href={regressionLink(name, uuid)}>{title}</a>
                      </th>
                      <td>
                        <Badge of={state} />
                      </td>
                    </tr>
                  )}
                </Table>
              )}
            </div>
            <div>
              <h3>Recent runs</h3>
              <Table label="Recent runs" headings={['Order', 'Machine', 'Started']} rows={runs.nodes}>
                {({ uuid, order, machine, startTime }) => (
                  <tr key={uuid}>
                    <td>
                      <a href={runLink(name, uuid)}>{formatOrder(order)}</a> <bdi>{order.commit.subject}</bdi>
                    </td>
                    <td>{machine.name}</td>
                    <td class="tight">{formatTime(startTime)}</td>
                  </tr>
                )}
              </Table>
            </div>
          </div>
        )}
      </Loaded>
    </section>
  );
}
