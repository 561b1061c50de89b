import { graphql } from '../generated/gql.js';
import type { CommitInfoFragment, MetricInfoFragment, SuiteInfoFragment } from '../generated/graphql.js';
import { query, querySuite } from './client.js';
import { allNodes } from './pages.js';
import { type Load, useLoad } from './use-load.js';

export type Suite = SuiteInfoFragment;
export type Metric = MetricInfoFragment;

graphql(`
  fragment MetricInfo on Metric {
    name
    type
    displayName
    unit
    unitAbbrev
    biggerIsBetter
    minChange
  }
`);

graphql(`
  fragment SuiteInfo on Suite {
    name
    repository
    metrics {
      ...MetricInfo
    }
    latest: runs(first: 1, sort: SUBMISSION_DESC) {
      nodes {
        uuid
        machine {
          name
        }
        metrics {
          ...MetricInfo
        }
        previous {
          uuid
        }
      }
    }
  }
`);

const Suites = graphql(`
  query Suites($after: String) {
    suites(first: 100, after: $after) {
      nodes {
        ...SuiteInfo
      }
      pageInfo {
        ...NextPage
      }
    }
  }
`);

const Machines = graphql(`
  query Machines($suite: String!, $after: String) {
    suite(name: $suite) {
      machines(first: 10000, after: $after) {
        nodes {
          name
        }
        pageInfo {
          ...NextPage
        }
      }
    }
  }
`);

const Branches = graphql(`
  query Branches($suite: String!, $after: String) {
    suite(name: $suite) {
      branches(first: 10000, after: $after) {
        nodes {
          name
        }
        pageInfo {
          ...NextPage
        }
      }
    }
  }
`);

const MachineOrders = graphql(`
  query MachineOrders($suite: String!, $machine: String!, $branch: String, $after: String) {
    suite(name: $suite) {
      orders(machine: $machine, branch: $branch, first: 10000, after: $after) {
        nodes {
          id
          value
          tag
          ordinal
          commit {
            ...CommitInfo
          }
        }
        pageInfo {
          ...NextPage
        }
      }
    }
  }
`);

export interface Order {
  id: string;
  value: string;
  tag: string | null;
  ordinal: number;
  commit: CommitInfoFragment;
}

export const useSuites = (): Load<Suite[]> =>
  useLoad((signal) => allNodes(async (after) => (await query(Suites, { after }, signal)).suites), null);

export const useMachines = (suite: string): Load<string[]> =>
  useLoad(async (signal) => {
    const machines = await allNodes(
      async (after) => (await querySuite(Machines, { suite, after }, signal)).machines,
    );
    return machines.map(({ name }) => name);
  }, suite);

export const useBranches = (suite: string): Load<{ name: string }[]> =>
  useLoad(
    (signal) => allNodes(async (after) => (await querySuite(Branches, { suite, after }, signal)).branches),
    suite,
  );

/** The orders at which a machine has a run, oldest first, on the main line or in a branch's view. */
export const ordersOf = (
  suite: string,
  machine: string,
  branch: string | null,
  signal: AbortSignal,
): Promise<Order[]> =>
  allNodes(
    async (after) => (await querySuite(MachineOrders, { suite, machine, branch, after }, signal)).orders,
  );

/** Those that can be drawn and compared. */
export const realMetrics = ({ metrics }: { metrics: Metric[] }): Metric[] =>
  metrics.filter(({ type }) => type === 'REAL');

/** The metric with this name, or else one that the latest run measured. */
export function metricOf(suite: Suite, name: string | null): Metric | undefined {
  if (name) return realMetrics(suite).find((metric) => metric.name === name);
  return [...suite.latest.nodes.flatMap(realMetrics), ...realMetrics(suite)][0];
}
