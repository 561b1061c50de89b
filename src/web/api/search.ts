import { graphLink, machineLink, orderLink, regressionLink } from '../../formats/page-links.js';
import { formatOrder, wordsOf } from '../format.js';
import { graphql } from '../generated/gql.js';
import type { SuiteMatchesFragment } from '../generated/graphql.js';
import { query, querySuite } from './client.js';
import { allNodes } from './pages.js';
import { realMetrics } from './suites.js';

graphql(`
  fragment SuiteMatches on Suite {
    name
    metrics {
      ...MetricInfo
    }
    search(q: $q) {
      tests {
        name
        machines
        metrics
      }
      machines {
        name
      }
      orders {
        value
        tag
        commit {
          subject
          branch
        }
      }
      regressions {
        uuid
        title
        state
      }
      hasMore
    }
  }
`);

const SearchSuite = graphql(`
  query SearchSuite($suite: String!, $q: String!) {
    suite(name: $suite) {
      ...SuiteMatches
    }
  }
`);

const SearchSuites = graphql(`
  query SearchSuites($q: String!, $after: String) {
    suites(first: 10, after: $after) {
      nodes {
        ...SuiteMatches
      }
      pageInfo {
        ...NextPage
      }
    }
  }
`);

export const KINDS = ['Tests', 'Machines', 'Orders', 'Regressions'] as const;

export interface Match {
  kind: (typeof KINDS)[number];
  suite: string;
  text: string;
  note?: string | null;
  link: string;
}

function matchesOf({ name: suite, metrics, search }: SuiteMatchesFragment): Match[] {
  const matches: Omit<Match, 'suite'>[] = [];
  for (const test of search.tests) {
    const metric = realMetrics({ metrics }).find(({ name }) => test.metrics.includes(name));
    matches.push({
      kind: 'Tests',
      text: test.name,
      link: graphLink(suite, test.machines, metric?.name, test.name),
    });
  }
  for (const { name } of search.machines)
    matches.push({ kind: 'Machines', text: name, link: machineLink(suite, name) });
  for (const order of search.orders) {
    const text = `${formatOrder(order)} ${order.commit.subject ?? ''}`;
    matches.push({ kind: 'Orders', text, note: order.commit.branch, link: orderLink(suite, order.value) });
  }
  for (const { uuid, title, state } of search.regressions)
    matches.push({
      kind: 'Regressions',
      text: title,
      note: wordsOf(state),
      link: regressionLink(suite, uuid),
    });
  return matches.map((match) => ({ ...match, suite }));
}

/** In one suite, or else in all. The matches come by kind. */
export async function search(
  suite: string | null,
  q: string,
  signal: AbortSignal,
): Promise<{ matches: Match[]; hasMore: boolean }> {
  const suites = suite
    ? [await querySuite(SearchSuite, { suite, q }, signal)]
    : await allNodes(async (after) => (await query(SearchSuites, { q, after }, signal)).suites);
  return {
    matches: suites.flatMap(matchesOf).sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind)),
    hasMore: suites.some((each) => each.search.hasMore),
  };
}
