import { querySuite, RequestError } from '../../api/client.js';
import { allNodes } from '../../api/pages.js';
import { colourAt, type Shape, shapeAt } from '../../chart/looks.js';
import { matcherOf } from '../../components/controls.js';
import { graphql } from '../../generated/gql.js';
import { traceKey } from '../../../formats/page-links.js';
import type { View } from './view.js';

const FIRST_SHOWN = 20;
/** The first letter of a filter can match thousands of tests, so more than this wait to be asked for. */
const MOST_SHOWN = 100;

const MachineTests = graphql(`
  query MachineTests($suite: String!, $machine: String!, $metric: String!, $after: String) {
    suite(name: $suite) {
      tests(machine: $machine, metric: $metric, first: 10000, after: $after) {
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

const LinkedTest = graphql(`
  query LinkedTest($suite: String!, $name: String!) {
    suite(name: $suite) {
      test(name: $name) {
        name
        isArchived
      }
    }
  }
`);

/** What there is to draw, which is known before any point is. */
export interface Catalogue {
  /** By test, and then by machine. */
  series: { test: string; machine: string }[];
  /** Why a machine was left out, which must not keep the others from being drawn. */
  faults: string[];
  /** The present name of the test that the address links to, if that has been renamed. */
  renamed?: string;
}

/** One test on one machine. */
export interface Trace {
  key: string;
  test: string;
  machine: string;
  /** The test's number, which stands for it as its colour does. */
  label: string;
  colour: string;
  shape: Shape;
}

export async function readCatalogue(
  suite: string,
  metric: string,
  { machines, filter, shown }: View,
  signal: AbortSignal,
): Promise<Catalogue> {
  async function seriesOf(machine: string): Promise<Catalogue['series']> {
    const tests = await allNodes(
      async (after) => (await querySuite(MachineTests, { suite, machine, metric, after }, signal)).tests,
    );
    return tests.map(({ name }) => ({ test: name, machine }));
  }
  const faults: string[] = [];
  function unlessUnknown(error: unknown): [] {
    if (!(error instanceof RequestError && error.code === 'NOT_FOUND')) throw error;
    faults.push(error.message);
    return [];
  }
  const series = await Promise.all(machines.map((machine) => seriesOf(machine).catch(unlessUnknown)));
  // A link to one test outlasts its renaming or archiving, after which no list has that name.
  const isLost =
    machines.some((machine) => shown?.has(traceKey(filter, machine))) &&
    !series.flat().some(({ test }) => test === filter);
  const linked = isLost ? (await querySuite(LinkedTest, { suite, name: filter }, signal)).test : null;
  if (linked?.isArchived) series.push(machines.map((machine) => ({ test: linked.name, machine })));
  return {
    faults,
    ...(linked && linked.name !== filter && { renamed: linked.name }),
    series: series.flat().sort((a, b) => Number(a.test > b.test) - Number(a.test < b.test)),
  };
}

/** The traces that the filter matches. Colour stands for the test, and shape for the machine. */
export function tracesOf(
  { series }: Catalogue,
  { filter, machines }: Pick<View, 'filter' | 'machines'>,
): Trace[] {
  const matches = matcherOf(filter);
  const matching = series.filter(({ test, machine }) => matches(test) && machines.includes(machine));
  // A few tests keep their colours whatever the filter. Among many, it matters more that the matches differ.
  const all = new Set(series.map(({ test }) => test));
  const tests = all.size <= FIRST_SHOWN ? all : new Set(matching.map(({ test }) => test));
  const places = new Map([...tests].map((test, i) => [test, i]));
  return matching.map(({ test, machine }) => ({
    key: traceKey(test, machine),
    test,
    machine,
    label: `#${(places.get(test) ?? 0) + 1}`,
    colour: colourAt(places.get(test) ?? 0),
    shape: shapeAt(machines.indexOf(machine)),
  }));
}

/** The traces that are shown unless they are hidden, while none were chosen one by one. */
export const offeredOf = (traces: readonly Trace[], { filter, drawsAll }: View): readonly Trace[] =>
  drawsAll ? traces : traces.slice(0, filter.trim() ? MOST_SHOWN : FIRST_SHOWN);

export function shownOf(traces: readonly Trace[], view: View): Trace[] {
  const { shown, hidden } = view;
  if (shown) return traces.filter(({ key }) => shown.has(key));
  return offeredOf(traces, view).filter(({ key }) => !hidden.includes(key));
}
