import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Baseline, writeBaseline } from '../../../formats/page-links.js';
import { found, querySuite } from '../../api/client.js';
import { allNodes } from '../../api/pages.js';
import type { Suite } from '../../api/suites.js';
import { Select } from '../../components/controls.js';
import { MachineSelect, OrderSelect } from '../../components/pickers.js';
import { graphql } from '../../generated/gql.js';
import { addPoint, type Cell } from './cells.js';
import { readingsOf } from './view.js';

const BaselinePoints = graphql(`
  query BaselinePoints(
    $suite: String!
    $machine: String!
    $order: String!
    $metric: String!
    $tests: [String!]!
    $after: String
  ) {
    suite(name: $suite) {
      order(value: $order) {
        tag
      }
      points(metric: $metric, machine: $machine, order: $order, tests: $tests, first: 10000, after: $after) {
        nodes {
          value
          test {
            name
          }
          run {
            uuid
          }
        }
        pageInfo {
          ...NextPage
        }
      }
    }
  }
`);

export interface LoadedBaseline extends Baseline {
  tag: string | null;
  /** By test. */
  cells: Map<string, Cell>;
}

/** One that cannot be read gives its error, so that the others are still drawn. */
export async function readBaselines(
  texts: readonly string[],
  metric: string,
  tests: string[],
  signal: AbortSignal,
): Promise<Map<string, LoadedBaseline | Error>> {
  async function read(baseline: Baseline): Promise<LoadedBaseline> {
    const loaded: LoadedBaseline = { ...baseline, tag: null, cells: new Map() };
    const points = await allNodes(async (after) => {
      const answer = await querySuite(BaselinePoints, { ...baseline, metric, tests, after }, signal);
      loaded.tag = found(answer.order, 'order').tag;
      return answer.points;
    });
    for (const point of points) addPoint(loaded.cells, point.test.name, point);
    return loaded;
  }

  async function readAny(text: string): Promise<LoadedBaseline | Error> {
    let outcome: LoadedBaseline | Error = new Error('A baseline is written SUITE::MACHINE::ORDER');
    for (const reading of readingsOf(text)) {
      if (outcome instanceof Error) outcome = await read(reading).catch((error: unknown) => error as Error);
    }
    return outcome;
  }

  // To the API, no tests means all of them.
  const wanted = tests.length > 0 ? texts : [];
  return new Map(await Promise.all(wanted.map(async (text) => [text, await readAny(text)] as const)));
}

interface FormProps {
  suites: readonly Suite[];
  start: Omit<Baseline, 'order'>;
  onAdd: (baseline: string) => void;
}

export function BaselineForm({ suites, start, onAdd }: FormProps): VNode {
  const [{ suite, machine, order }, choose] = useState({ ...start, order: '' });
  return (
    <form
      class="controls card"
      aria-label="New baseline"
      onSubmit={(event) => {
        event.preventDefault();
        onAdd(writeBaseline({ suite, machine, order }));
      }}
    >
      <Select
        label="Baseline's suite"
        value={suite}
        choices={suites.map(({ name }) => name)}
        onChange={(name) => choose({ suite: name, machine: '', order: '' })}
      />
      <MachineSelect
        label="Baseline's machine"
        suite={suite}
        value={machine}
        onChange={(name) => choose({ suite, machine: name, order: '' })}
      />
      <OrderSelect
        label="Baseline's order"
        suite={suite}
        machine={machine}
        value={order}
        onChange={(value) => choose({ suite, machine, order: value })}
      />
      <button class="primary" disabled={!order}>
        Add
      </button>
    </form>
  );
}
