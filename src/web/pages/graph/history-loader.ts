import { querySuite } from '../../api/client.js';
import { allNodes } from '../../api/pages.js';
import { graphql } from '../../generated/gql.js';
import type { GraphChangeFragment } from '../../generated/graphql.js';
import { traceKey } from '../../../formats/page-links.js';
import type { Cell } from './cells.js';
import type { Trace } from './traces.js';
import { readMedians, readSamples } from './values.js';

const TESTS_A_REQUEST = 20;

graphql(`
  fragment GraphChange on FieldChange {
    oldValue
    newValue
    direction
    isIgnored
    test {
      name
    }
    startOrder {
      id
    }
    endOrder {
      id
    }
    evidence {
      method
    }
    regressions(first: 5) {
      nodes {
        uuid
        title
      }
    }
  }
`);

const GraphChanges = graphql(`
  query GraphChanges(
    $suite: String!
    $metric: String!
    $machine: String!
    $tests: [String!]!
    $after: String
  ) {
    suite(name: $suite) {
      fieldChanges(
        status: ALL
        metric: $metric
        machine: $machine
        tests: $tests
        first: 1000
        after: $after
      ) {
        nodes {
          ...GraphChange
        }
        pageInfo {
          ...NextPage
        }
      }
    }
  }
`);

export interface History {
  /** The median or the samples, by the order's id. */
  values: Map<string, number | Cell>;
  changes: GraphChangeFragment[];
}

interface Batch {
  keys: string[];
  controller: AbortController;
}

/** Fetches the histories of the traces that are wanted, newest first, and keeps those that it has finished. */
export class HistoryLoader {
  readonly histories = new Map<string, History>();
  /** When a run at each order started, by the order's id. */
  readonly times = new Map<string, string>();
  error: Error | undefined;
  private readonly batches = new Set<Batch>();
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly suite: string,
    private readonly metric: string,
    private readonly branch: string | null,
    private readonly needsSamples: boolean,
    private readonly onChange: () => void,
  ) {}

  isLoading(traces: readonly Trace[]): boolean {
    return this.batches.size > 0 || (!this.error && traces.some(({ key }) => !this.histories.has(key)));
  }

  /** Cancels the requests that none of these traces needs, and starts those that are missing. */
  want(traces: readonly Trace[]): void {
    const wanted = new Set(traces.map(({ key }) => key));
    for (const batch of this.batches) if (!batch.keys.some((key) => wanted.has(key))) this.drop(batch);
    this.error = undefined;

    const missing = traces.filter(({ key }) => !this.histories.has(key));
    for (const machine of new Set(missing.map((trace) => trace.machine))) {
      const tests = missing.filter((trace) => trace.machine === machine).map(({ test }) => test);
      while (tests.length > 0) void this.start(machine, tests.splice(0, TESTS_A_REQUEST));
    }
    this.changed();
  }

  private changed(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.onChange();
  }

  /** Half a history must not pass for a whole one later. */
  private drop(batch: Batch): void {
    batch.controller.abort();
    this.batches.delete(batch);
    for (const key of batch.keys) this.histories.delete(key);
  }

  private async start(machine: string, tests: string[]): Promise<void> {
    const batch = { keys: tests.map((test) => traceKey(test, machine)), controller: new AbortController() };
    const histories = new Map(
      tests.map((test): [string, History] => [test, { values: new Map(), changes: [] }]),
    );
    for (const [test, history] of histories) this.histories.set(traceKey(test, machine), history);
    this.batches.add(batch);
    try {
      await this.fill(machine, histories, batch.controller.signal);
      this.batches.delete(batch);
    } catch (error) {
      if (batch.controller.signal.aborted) return;
      this.drop(batch);
      this.error = error as Error;
    }
    this.changed();
  }

  private async fill(machine: string, histories: Map<string, History>, signal: AbortSignal): Promise<void> {
    const series = { suite: this.suite, metric: this.metric, machine, tests: [...histories.keys()] };
    const readValues = async (branch: string | null): Promise<void> => {
      for await (const page of (this.needsSamples ? readSamples : readMedians)(
        { ...series, branch },
        signal,
      )) {
        for (const { test, orderId, timestamp, value } of page) {
          histories.get(test)?.values.set(orderId, value);
          this.times.set(orderId, timestamp);
        }
        // Not at once, so that the last page and the end of loading share one drawing.
        this.timer ??= setTimeout(() => this.changed());
      }
    };
    const [changes] = await Promise.all([
      allNodes(async (after) => (await querySuite(GraphChanges, { ...series, after }, signal)).fieldChanges),
      ...[...new Set([this.branch, null])].map(readValues),
    ]);
    for (const change of changes)
      if (!change.isIgnored) histories.get(change.test.name)?.changes.push(change);
  }
}
