import { graphql } from '../generated/gql.js';
import type { MetricInfoFragment, SuiteInfoFragment } from '../generated/graphql.js';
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
  }
`);

graphql(`
  fragment SuiteInfo on Suite {
    name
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

const MachineOrders = graphql(`
  query MachineOrders($suite: String!, $machine: String!, $after: String) {
    suite(name: $suite) {
      orders(machine: $machine, first: 10000, after: $after) {
        nodes {
          id
          value
          tag
          ordinal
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

/** The orders at which a machine has a run, oldest first. */
export const ordersOf = (suite: string, machine: string, signal: AbortSignal): Promise<Order[]> =>
  allNodes(async (after) => (await querySuite(MachineOrders, { suite, machine, after }, signal)).orders);

/** Those that can be drawn and compared. */
export const realMetrics = ({ metrics }: { metrics: Metric[] }): Metric[] =>
  metrics.filter(({ type }) => type === 'REAL');

/** The metric with this name, or else one that the latest run measured. */
export function metricOf(suite: Suite, name: string | null): Metric | undefined {
  if (name) return realMetrics(suite).find((metric) => metric.name === name);
  return [...suite.latest.nodes.flatMap(realMetrics), ...realMetrics(suite)][0];
}
