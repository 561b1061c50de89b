import type { NextPageFragment } from '../generated/graphql.js';
import { type Load, useLoad } from './use-load.js';

export const PAGE_SIZE = 50;

export interface Listed<Node> {
  nodes: Node[];
  totalCount: number;
}

export type ReadList<Node> = (
  page: { first: number; after: string | null },
  signal: AbortSignal,
) => Promise<Listed<Node> & { pageInfo: NextPageFragment }>;

/** The start of a connection. It is read a page at a time, so that no length is over the limit on a query's cost. */
export function useList<Node>(
  read: ReadList<Node>,
  length: number,
  inputs: unknown,
  version?: unknown,
): Load<Listed<Node>> {
  return useLoad(
    async (signal) => {
      let page = await read({ first: PAGE_SIZE, after: null }, signal);
      const { nodes, totalCount } = page;
      while (nodes.length < length && page.pageInfo.hasNextPage) {
        page = await read({ first: PAGE_SIZE, after: page.pageInfo.endCursor }, signal);
        nodes.push(...page.nodes);
      }
      return { nodes, totalCount };
    },
    inputs,
    [length, version],
  );
}
