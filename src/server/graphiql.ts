import { htmlReply, type Reply } from '../api/reply.js';

const EXAMPLES = [
  `# Put your token in the Headers pane below, in place of TOKEN, and press Ctrl-Enter.
query Suites {
  suites {
    nodes {
      name
      metrics { name unit }
      machines { totalCount }
      runs { totalCount }
    }
  }
}`,
  `query LatestRuns {
  suites {
    nodes {
      name
      runs(first: 3, sort: SUBMISSION_DESC) {
        nodes {
          uuid
          machine { name }
          order { value }
          samples(first: 5) {
            totalCount
            nodes { test { name } metrics }
          }
        }
      }
    }
  }
}`,
  `query TimeSeries {
  suite(name: "nts") {
    points(metric: "execution_time", sort: [ORDER_DESC], first: 20) {
      nodes { test { name } machine { name } order { value } value }
      pageInfo { hasNextPage endCursor }
    }
  }
}`,
];

const HEADERS = JSON.stringify({ Authorization: 'Bearer TOKEN' }, null, 2);

/** GraphiQL as one page, which loads nothing from elsewhere. */
export async function graphiql(): Promise<Reply> {
  // Megabytes of script, which most servers are never asked for.
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  return htmlReply(
    renderGraphiQL({
      title: 'lntq GraphQL API',
      endpoint: '/graphql',
      defaultTabs: EXAMPLES.map((query) => ({ query: `${query}\n`, headers: HEADERS })),
      defaultHeaders: HEADERS,
      defaultEditorToolsVisibility: 'headers',
      shouldPersistHeaders: true,
    }),
  );
}
