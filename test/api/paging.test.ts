import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { answer, query } from '../support/client.js';
import { makeSuite, range, report, type TestSuite } from '../support/suite.js';

/** What an item can be sorted by, and an `id` that both APIs show. */
interface Item {
  id: unknown;
  submission?: number;
  order?: number;
  start_time?: number;
  timestamp?: number;
  /** The name's index in TEST_NAMES. */
  test?: number;
  repetition?: number;
}

// By code point, which neither a locale nor UTF-16 agrees with.
const TEST_NAMES = ['B', 'a', 'a b', 'ab', '～', '😀'];

// Few choices make for many ties.
const newRun = fc.record({
  machine: fc.constantFrom('m1', 'm1', 'm2'),
  order: fc.constantFrom(1, 2, 9, 10, 11, 100),
  millisecond: fc.nat(2),
  tests: fc.uniqueArray(
    fc.record({ test: fc.nat(TEST_NAMES.length - 1), count: fc.integer({ min: 1, max: 3 }) }),
    {
      selector: ({ test }) => test,
      minLength: 1,
      maxLength: 3,
    },
  ),
});

type NewRun = typeof newRun extends fc.Arbitrary<infer Value> ? Value : never;

/** A suite, and what it ought to hold. */
class History {
  runs: (Item & { machine: string; samples: Item[] })[] = [];
  /** Orders and tests outlast their runs. */
  readonly everySample: Item[] = [];

  constructor(readonly suite: TestSuite) {}

  async add({ machine, order, millisecond, tests }: NewRun) {
    const submission = this.everySample.length;
    const run = { submission, order, start_time: millisecond, timestamp: millisecond };
    const samples = tests
      .flatMap(({ test, count }) => range(count).map((repetition) => ({ ...run, test, repetition })))
      .map((sample, i) => ({ ...sample, id: submission + i }));
    const results = tests.map(({ test }) => ({
      name: TEST_NAMES[test],
      time: samples.filter((sample) => sample.test === test).map(({ id }) => id),
    }));
    const start_time = new Date(millisecond).toISOString();
    const body = report(order, results, { machine, run: { start_time } });
    const id = await this.suite.submit(body, '?on_existing_run=create');
    this.runs.push({ ...run, id, machine, samples });
    this.everySample.push(...samples);
  }

  /** Spares the first run, whose samples are being paged. */
  async remove(pick: number) {
    const [run] = this.runs.splice(1 + (pick % this.runs.length), 1);
    if (run) await answer(204, this.suite.call('DELETE', `/runs/${run.id}`));
  }

  samplesOn(machine?: string) {
    return this.runs.filter((run) => !machine || run.machine === machine).flatMap((run) => run.samples);
  }
}

interface List {
  /** The whole sort, down to what breaks the last tie. */
  keys: string[];
  items: () => Item[];
  path: string;
  /** The selection under `suite`, where PAGE stands for the paging arguments and IDS for the page's fields. */
  selection: string;
  idField: string;
  restId: (item: any) => unknown;
}

const enumOf = (key: string) => key.replace(/^-(.*)/, '$1_desc').toUpperCase();
const bothWays = (...fields: string[]) => fields.flatMap((field) => [field, `-${field}`]);
const distinct = (items: Item[]) => [...new Map(items.map((item) => [item.id, item])).values()];

function listsOf(history: History, furtherKeys: string[][]): List[] {
  const runs = bothWays('submission', 'start_time', 'order').map((key) => ({
    keys: [key, key.replace(/\w+/, 'submission')],
    items: () => history.runs,
    path: `/runs?sort=${key}`,
    selection: `runs(PAGE, sort: ${enumOf(key)}) IDS`,
    idField: 'uuid',
    restId: (run: any) => run.uuid,
  }));
  const orders = (key: string, machine: string) => ({
    keys: [key.replace('ordinal', 'order')],
    items: () => distinct(samplesOf(machine).map(({ order }) => ({ order, id: String(order) }))),
    path: `/orders?sort=${key}&machine=${machine}`,
    selection: `orders(PAGE, sort: ${enumOf(key)}, machine: "${machine}") IDS`,
    idField: 'value',
    restId: (order: any) => order.fields.rev,
  });
  const tests = (machine: string) => ({
    keys: ['test'],
    items: () => distinct(samplesOf(machine).map(({ test }) => ({ test, id: TEST_NAMES[test!] }))),
    path: `/tests?machine=${machine}`,
    selection: `tests(PAGE, machine: "${machine}") IDS`,
    idField: 'name',
    restId: (test: any) => test.name,
  });
  const samplesOf = (machine: string) => (machine ? history.samplesOn(machine) : history.everySample);

  const first = history.runs[0]!;
  const samples = {
    keys: ['test', 'repetition'],
    items: () => first.samples,
    path: `/runs/${first.id}/samples?`,
    selection: `run(uuid: "${first.id}") { samples(PAGE) IDS }`,
    idField: 'value(metric: "time")',
    restId: (sample: any) => sample.metrics.time,
  };
  const points = bothWays('test', 'order', 'timestamp').map((key, i) => {
    const sort = [key, ...furtherKeys[i]!];
    return {
      keys: [...sort, 'order', 'test', 'submission', 'repetition'],
      items: () => history.samplesOn(),
      path: `/query?metric=time&sort=${sort}`,
      selection: `points(PAGE, metric: "time", sort: [${sort.map(enumOf)}]) IDS`,
      idField: 'value',
      restId: (point: any) => point.value,
    };
  });
  const filtered = ['', first.machine].flatMap((machine) => [
    ...bothWays('ordinal').map((key) => orders(key, machine)),
    tests(machine),
  ]);
  return [...runs, ...filtered, samples, ...points];
}

interface Page {
  ids: unknown[];
  /** Null where the list ends. */
  next: string | null;
  previous: string | null;
}

type Pager = (suite: TestSuite, list: List, size: number, backward: boolean, cursor: string) => Promise<Page>;

const restPage: Pager = async (suite, list, size, _, cursor) => {
  const page = await suite.get(`${list.path}&limit=${size}&cursor=${cursor}`);
  return { ids: page.items.map(list.restId), ...page.cursor };
};

const graphqlPage: Pager = async ({ name }, list, size, backward, cursor) => {
  const selection = list.selection
    .replace('PAGE', backward ? 'last: $size, before: $cursor' : 'first: $size, after: $cursor')
    .replace(
      'IDS',
      `{ nodes { id: ${list.idField} } pageInfo { hasNextPage endCursor hasPreviousPage startCursor } }`,
    );
  const document = `query ($name: String!, $size: Int, $cursor: String) { suite(name: $name) { ${selection} } }`;
  let connection = await query(document, { name, size, cursor });
  while (!connection.nodes) [connection] = Object.values(connection);
  const { hasNextPage, endCursor, hasPreviousPage, startCursor } = connection.pageInfo;
  return {
    ids: connection.nodes.map(({ id }: Item) => id),
    next: hasNextPage ? endCursor : null,
    // From a page that deletions have emptied, the way back starts at the end.
    previous: hasPreviousPage ? (startCursor ?? '') : null,
  };
};

function comparing(keys: string[], backward: boolean) {
  const difference = (key: string, a: any, b: any) =>
    key.startsWith('-') ? b[key.slice(1)] - a[key.slice(1)] : a[key] - b[key];
  return (a: Item, b: Item) =>
    (keys.map((key) => difference(key, a, b)).find(Boolean) ?? 0) * (backward ? -1 : 1);
}

/** Pages to the end and back, pausing after each page. Each must hold just what lies next in the list as it is now. */
async function* walk(suite: TestSuite, list: List, pager: Pager, size: number) {
  let cursor: string | null = '';
  let edge: Item | undefined;
  let backward = false;
  while (cursor !== null) {
    const compare = comparing(list.keys, backward);
    const ahead = list
      .items()
      .filter((item) => !edge || compare(item, edge) > 0)
      .sort(compare);
    const expected = ahead.slice(0, size);

    const page = await pager(suite, list, size, backward, cursor);
    cursor = backward ? page.previous : page.next;
    const what = `${pager.name} ${list.path} ${backward ? 'backward' : 'forward'}`;
    expect([what, backward ? page.ids.toReversed() : page.ids, cursor !== null]).toEqual([
      what,
      expected.map(({ id }) => id),
      ahead.length > size,
    ]);

    edge = expected.at(-1);
    if (cursor === null && !backward) [backward, cursor, edge] = [true, page.previous, expected[0]];
    yield;
  }
}

const scenario = fc.record({
  runs: fc.array(newRun, { minLength: 5, maxLength: 7 }),
  furtherKeys: fc.array(fc.shuffledSubarray(bothWays('test', 'order', 'timestamp'), { maxLength: 3 }), {
    minLength: 6,
    maxLength: 6,
  }),
  size: fc.integer({ min: 1, max: 3 }),
});

// A number picks a run to delete.
const someChanges = fc.array(fc.oneof(newRun, fc.nat()), { minLength: 10, maxLength: 10 });

test.each([
  ['that stay as they are', fc.constant([]), 1],
  ['that change between pages', someChanges, 2],
])('both APIs page both ways through lists %s', async (_, changes, numRuns) => {
  const property = fc.asyncProperty(scenario, changes, async ({ runs, furtherKeys, size }, changes) => {
    const history = new History(await makeSuite());
    for (const run of runs) await history.add(run);

    let walks = listsOf(history, furtherKeys).flatMap((list) =>
      // There are several points to a run, and longer pages keep their walks short.
      [restPage, graphqlPage].map((pager) =>
        walk(history.suite, list, pager, list.path.startsWith('/query') ? size + 4 : size),
      ),
    );
    for (let round = 0; walks.length > 0; round++) {
      const steps = await Promise.all(walks.map((each) => each.next()));
      walks = walks.filter((_, i) => !steps[i]!.done);
      const change = changes[round];
      if (change !== undefined)
        await (typeof change === 'number' ? history.remove(change) : history.add(change));
    }
  });
  await fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
});
