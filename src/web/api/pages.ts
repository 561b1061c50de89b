import { graphql } from '../generated/gql.js';
import type { NextPageFragment } from '../generated/graphql.js';

graphql(`
  fragment NextPage on PageInfo {
    hasNextPage
    endCursor
  }
`);

type ReadPage<Node> = (after: string | null) => Promise<{ nodes: Node[]; pageInfo: NextPageFragment }>;

/** Follows a connection's cursors to its end. */
export async function* pagesOf<Node>(read: ReadPage<Node>): AsyncGenerator<Node[]> {
  for (let page = await read(null); ; page = await read(page.pageInfo.endCursor)) {
    yield page.nodes;
    if (!page.pageInfo.hasNextPage) return;
  }
}

export async function allNodes<Node>(read: ReadPage<Node>): Promise<Node[]> {
  const pages: Node[][] = [];
  for await (const nodes of pagesOf(read)) pages.push(nodes);
  return pages.flat();
}
