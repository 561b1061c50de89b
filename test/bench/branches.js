import console from 'node:console';
import { setTimeout as sleep } from 'node:timers/promises';
import { mediansOf, reportOf, rounded, testName } from './support.js';

const BRANCHES = 2000;
const ORDERS = 200;
const TESTS = 500;
const TARGET = 1.2;

const POINTS = 'query?metric=execution_time&machine=bench';
const READS = {
  'Every order': 'orders?limit=10000',
  "A machine's newest orders": 'orders?machine=bench&sort=-ordinal',
  'The newest order, with its neighbours': `orders/${ORDERS - 1}`,
  ...Object.fromEntries(
    ['submission', '-submission', '-start_time', '-order'].flatMap((sort) => [
      [`Runs by ${sort}`, `runs?sort=${sort}`],
      [`A machine's runs by ${sort}`, `machines/bench/runs?sort=${sort}`],
    ]),
  ),
  'Tests of a machine and metric': 'tests?machine=bench&metric=execution_time&limit=10000',
  "One test's history": `${POINTS}&test=${testName(7)}&limit=10000`,
  'Newest 1,000 points': `${POINTS}&sort=-order&limit=1000`,
  '1,000 points by time': `${POINTS}&sort=-timestamp&limit=1000`,
  '1,000 points by test': `${POINTS}&sort=test&limit=1000`,
};

/** One run on a branch that left the main line at `base`. */
function branchReport(number, base) {
  const report = JSON.parse(reportOf('bench', base, TESTS));
  const ancestors = Array.from({ length: base + 1 }, (_, i) => String(base - i));
  report.run = { llvm_project_revision: `topic-${number}`, order_position: base + 1 };
  return JSON.stringify({ ...report, commit: { branch: `topic-${number}`, ancestors } });
}

/** The same main line on two servers, one of which also has many branches. */
export async function benchBranches(plain, branched) {
  const servers = [plain, branched];
  console.error(`Loading ${ORDERS} orders and ${BRANCHES} branches of ${TESTS} tests`);
  for (let order = 0, branch = 0; order < ORDERS; order++) {
    const report = reportOf('bench', order, TESTS);
    for (const { call } of servers) await call('POST', '/nts/runs?detect=false', report);
    while (branch < ((order + 1) * BRANCHES) / ORDERS)
      await branched.call('POST', '/nts/runs', branchReport(branch++, order));
  }
  for (const { bare } of servers) await bare.query('VACUUM ANALYZE');

  const table = {};
  async function measure(name, work, options = { rounds: 101 }) {
    const works = servers.map((server) => (input) => work(server, input));
    const [before, after] = await mediansOf(works, options);
    table[name] = {
      'no branch, ms': rounded(before),
      [`${BRANCHES} branches, ms`]: rounded(after),
      ratio: rounded(after / before),
      target: TARGET,
    };
  }
  for (const [name, path] of Object.entries(READS))
    await measure(name, ({ send }) => send('GET', `/api/v5/nts/${path}`));
  const post =
    (path, body) =>
    ({ send }) =>
      send('POST', `/api/v5/nts/${path}`, JSON.stringify({ metric: 'execution_time', ...body }));
  await measure('Trends', post('trends'));
  const sides = {
    baseline: { machine: 'bench', order: String(ORDERS - 2) },
    candidate: { machine: 'bench' },
  };
  await measure('A comparison', post('compare', sides), { rounds: 31 });

  const orders = [ORDERS, ORDERS];
  async function storeAndExamine({ call }, report) {
    await call('POST', '/nts/runs', report);
    while ((await call('GET', '/nts/analysis')).pending > 0) await sleep(5);
  }
  await measure('Storing and examining a run', storeAndExamine, {
    rounds: 21,
    warmUp: 3,
    before: (i) => reportOf('bench', orders[i]++, TESTS),
  });

  console.log('The main line, with and without branches');
  console.table(table);
}
