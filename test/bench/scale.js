import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, print, separateOperations } from 'graphql';
import { CALL } from '../../src/scripts/bootstrap/documents.js';
import { ancestorsOf, loadInstallation, reportAt, SUBMITTED } from './installation.js';
import { nothingPending, ratioTable, testName } from './support.js';

// In the smaller one only the machine that the pages show has a long history, so that the pages are full in both.
const SHAPES = [
  { orders: 200, othersOrders: SUBMITTED },
  { orders: 2000, othersOrders: 2000 },
];
const TARGET = 2;
/** These list a machine's whole history, so their answers are ten times as long. */
const GROWING = ['MachineOrders', 'Branches', 'GraphChanges'];
const OPEN = ['DETECTED', 'STAGED', 'ACTIVE'];
const METRIC = 'execution_time';

/** The pages' own queries, by name. */
function pageQueries() {
  const texts = readdirSync('src/web', { recursive: true })
    .filter((file) => /\.tsx?$/.test(file) && !file.startsWith('generated'))
    .flatMap((file) =>
      [...readFileSync(join('src/web', file), 'utf8').matchAll(CALL)].map(([, text]) => text),
    );
  const operations = Object.entries(separateOperations(parse(texts.join('\n'))));
  return Object.fromEntries(operations.map(([name, operation]) => [name, print(operation)]));
}

/** The queries that each page starts with, and their variables. */
function pagesAt({ orders, run, regression, daysAgo }) {
  const [machine, value] = ['m0', String(orders)];
  const series = { machine, metric: METRIC, tests: Array.from({ length: 20 }, (_, i) => testName(5 + i)) };
  const sides = { baseline: { machine, order: String(orders - 1) }, candidate: { machine, order: value } };
  const worst = { sort: 'IMPACT_DESC' };
  return {
    'Every page': { Suites: {}, Machines: {}, SearchSuite: { q: 'test-12' } },
    Overview: { SuiteDigest: { afterTime: daysAgo(1) }, LatestRuns: {}, Trend: series },
    Graph: {
      MachineTests: series,
      MachineOrders: series,
      Branches: {},
      GraphSeries: { ...series, last: SHAPES[0].orders },
      GraphChanges: series,
    },
    Compare: { Compared: { metric: METRIC, aggregate: 'MEDIAN', ...sides } },
    Run: { RunDetails: { uuid: run }, RunSamples: { uuid: run } },
    Machines: { MachineList: {} },
    Machine: { MachineDetails: { name: machine, open: OPEN }, MachineRuns: { name: machine } },
    Orders: { OrderPages: {} },
    Order: { OrderDetails: { value }, OrderRuns: { value } },
    Branches: { BranchList: { first: 40 } },
    Branch: { OneBranch: { name: `topic-${orders}` } },
    Triage: {
      Regressions: { states: OPEN, ...worst },
      StateCounts: {},
      ChangeCounts: {},
      Changes: { status: 'UNASSIGNED', direction: 'REGRESSION', ...worst },
    },
    Regression: {
      RegressionDetails: { uuid: regression, open: OPEN },
      RegressionHistory: { uuid: regression, last: 50 },
    },
    Trash: { TrashList: {} },
  };
}

/** Loads a server unless its folder was kept from before, and finds what the requests name. */
async function prepare(server, shape, now) {
  const first = async (query) => (await server.bare.query(query)).rows[0];
  if (!(await first('SELECT FROM "order" LIMIT 1'))) await loadInstallation(server, shape, now);
  // What an earlier run of the benchmark has submitted.
  await server.bare.query(
    `DELETE FROM "order" WHERE CASE WHEN branch IS NULL THEN value::int END > ${shape.orders}`,
  );
  const facts = await first(`
    SELECT run.uuid AS run, end_time AS end, (SELECT uuid FROM regression ORDER BY id DESC LIMIT 1) AS regression,
      (SELECT sum(sample_count) FROM measurement) AS samples, pg_database_size(current_database()) AS bytes
    FROM run JOIN "order" ON "order".id = order_id WHERE value = '${shape.orders}' ORDER BY machine_id LIMIT 1`);
  if (!facts?.regression) throw new Error(`${server.dataDir} was only partly loaded. Delete it.`);
  const daysAgo = (days) => new Date(facts.end - days * 86_400_000).toISOString();
  return { ...server, ...shape, ...facts, daysAgo };
}

/** The same requests to a small installation and to a large one, in turns. */
export async function benchScale(...servers) {
  const now = Date.now();
  const both = [await prepare(servers[0], SHAPES[0], now), await prepare(servers[1], SHAPES[1], now)];
  const sizes = both.map(({ samples }) => `${(samples / 1e6).toFixed(1)} million`);
  const { measure, print: printTable } = ratioTable(both, sizes, { target: TARGET, rounds: 11, warmUp: 4 });

  const post = ({ send }, path, body) => send('POST', `/api/v5/nts/${path}`, JSON.stringify(body));
  await measure("A day's digest", ({ send, daysAgo }) =>
    send('GET', `/api/v5/nts/digest?after_time=${daysAgo(1)}`),
  );
  const candidate = { report: reportAt(0, { llvm_project_revision: 'candidate' }) };
  await measure('A gate', (server) => {
    const baseline = { machine: 'm0', ancestors: ancestorsOf(server.orders) };
    return post(server, 'compare', { metric: METRIC, baseline, candidate });
  });

  const queries = pageQueries();
  const pages = both.map(pagesAt);
  for (const [page, names] of Object.entries(pages[0])) {
    for (const name of Object.keys(names)) {
      await measure(
        `${page}: ${name}`,
        async ({ send }, i) => {
          const variables = { suite: 'nts', first: 50, ...pages[i][page][name] };
          const answer = await send('POST', '/graphql', JSON.stringify({ query: queries[name], variables }));
          if (answer.includes('"errors":')) throw new Error(`${name}: ${answer}`);
        },
        { target: GROWING.includes(name) ? 10 : TARGET },
      );
    }
  }

  const lastOrders = both.map(({ orders }) => orders);
  async function before(i) {
    await Promise.all(both.map(({ bare }) => nothingPending(bare)));
    return reportAt(0, { llvm_project_revision: ++lastOrders[i] });
  }
  await measure('A submission', (server, _, report) => post(server, 'runs', report), { before });
  await measure(
    'A submission, and examining it',
    (server, _, report) => post(server, 'runs', report).then(() => nothingPending(server.bare)),
    { before },
  );

  printTable(`With ${sizes.join(' and ')} samples; the larger takes ${(both[1].bytes / 1e9).toFixed(2)} GB`);
}
