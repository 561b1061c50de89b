import console from 'node:console';
import { isDeepStrictEqual } from 'node:util';
import { floorsOf } from './floors.js';
import { MACHINE, SAMPLES_A_TEST } from './history.js';
import { mediansOf, rounded, testName } from './support.js';

const PAGE = 10_000;
const POINTS = `/api/v5/nts/query?metric=execution_time&machine=${MACHINE}&limit=${PAGE}`;

const POINTS_QUERY = JSON.stringify({
  query: `{ suite(name: "nts") { points(metric: "execution_time", machine: "${MACHINE}", first: ${PAGE}) {
    nodes { test { name } machine { name } order { fields } run { uuid } timestamp value }
    pageInfo { hasNextPage endCursor }
  } } }`,
});

const restPoint = ({ name, fields, uuid, timestamp }, value) => ({
  test: name,
  machine: MACHINE,
  metric: 'execution_time',
  value,
  order: fields,
  run_uuid: uuid,
  timestamp,
});

const graphqlPoint = ({ name, fields, uuid, timestamp }, value) => ({
  test: { name },
  machine: { name: MACHINE },
  order: { fields },
  run: { uuid },
  timestamp,
  value,
});

export const samplesPath = ({ newestRun }) => `/api/v5/nts/runs/${newestRun}/samples?limit=${PAGE}`;
export const TESTS_PATH = `/api/v5/nts/tests?machine=${MACHINE}&metric=execution_time&limit=${PAGE}`;
export const HISTORY_PATH = `${POINTS}&test=${testName(7)}`;

/** Each read against its floor, which has to give the very same items. */
export async function benchReads(history) {
  const { send, runs, newestRun } = history;
  const floors = await floorsOf(history);
  const page = { limit: PAGE, rows: Math.ceil(PAGE / SAMPLES_A_TEST) };
  const reads = {
    "One test's history": {
      target: 2,
      rounds: 601,
      server: () => send('GET', HISTORY_PATH),
      floor: () => floors.points({ ...page, test: testName(7) }, restPoint),
    },
    '10,000 points, REST': {
      target: 2,
      server: () => send('GET', POINTS),
      floor: () => floors.points(page, restPoint),
    },
    '10,000 points, GraphQL': {
      target: 2,
      server: () => send('POST', '/graphql', POINTS_QUERY),
      floor: () => floors.points(page, graphqlPoint),
    },
    "A run's 6,000 samples": {
      target: 1.7,
      server: () => send('GET', samplesPath(history)),
      floor: () => floors.samples(newestRun),
    },
    'Tests of a machine and metric': {
      target: 3,
      rounds: 301,
      server: () => send('GET', TESTS_PATH),
      floor: floors.testsOfMachine,
    },
  };

  const table = {};
  for (const [name, { target, rounds = 101, server, floor }] of Object.entries(reads)) {
    const { items, data } = JSON.parse(await server());
    if (!isDeepStrictEqual(items ?? data.suite.points.nodes, JSON.parse(await floor())))
      throw new Error(`${name}: the server and the floor give different items`);
    const [ms, floorMs] = await mediansOf([server, floor], { rounds });
    table[name] = { ms: rounded(ms), 'floor, ms': rounded(floorMs), ratio: rounded(ms / floorMs), target };
  }

  console.log(`Reading, from ${runs} runs`);
  console.table(table);
  await benchFailedSample(history);
}

/** A failed sample takes the points query down another path, which must not be much slower. */
async function benchFailedSample({ call, send }) {
  const definition = {
    format_version: '2',
    name: 'failures',
    metrics: [
      { name: 'time', status_field: 'status' },
      { name: 'status', type: 'Status' },
    ],
    run_fields: [{ name: 'rev', order: true }],
    machine_fields: [],
  };
  await call('POST', '/test-suites', JSON.stringify(definition));
  const time = Array.from({ length: 6000 }, (_, i) => 1 + i / 7);
  const tests = [
    { name: 'failing', time, status: time.map((_, i) => Number(i === 0)) },
    { name: 'passing', time, status: time.map(() => 0) },
  ];
  const report = { format_version: '2', machine: { name: MACHINE }, run: { rev: '1' }, tests };
  await call('POST', '/failures/runs?detect=false', JSON.stringify(report));
  const reads = tests.map(
    ({ name }) =>
      () =>
        send('GET', `/api/v5/failures/query?metric=time&test=${name}`),
  );
  const [failing, passing] = await mediansOf(reads, { rounds: 51 });
  await call('DELETE', '/test-suites/failures?confirm=true');
  console.log(
    `One failure among 6,000 samples makes a page of points take ${rounded(failing / passing)} times as long`,
  );
}
