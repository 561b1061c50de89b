import console from 'node:console';
import { ratioTable, reportOf, testName } from './support.js';

const SHAPES = [
  { orders: 100, machines: 1 },
  { orders: 1000, machines: 10 },
];
const TESTS = 50;
/** One more test ran at so many of the first orders, on the first machine. */
const EARLY_ORDERS = 20;
const TARGET = 1.3;

const OLD_TEST = `test=${testName(TESTS)}`;
const READS = {
  'A test that ran only long ago': `${OLD_TEST}&machine=m0`,
  'The same, newest first': `${OLD_TEST}&machine=m0&sort=-order`,
  'The same, on any machine': OLD_TEST,
  '1,000 points by test': 'sort=test&machine=m0',
  'The same, on all machines': 'sort=test',
};

/** Submits each machine's last run, and copies it to the other orders with SQL, which is much quicker. */
async function load({ call, bare }, { orders, machines }) {
  console.error(`Loading ${orders} orders on ${machines} machines`);
  const submit = (...report) => call('POST', '/nts/runs?detect=false', reportOf(...report));
  for (let order = 1; order <= EARLY_ORDERS; order++) await submit('m0', order, TESTS + 1);
  for (let order = EARLY_ORDERS + 1; order < orders; order++)
    await call('POST', '/nts/orders', JSON.stringify({ llvm_project_revision: String(order) }));
  for (let machine = 0; machine < machines; machine++) await submit(`m${machine}`, orders, TESTS);
  await bare.query(`
    WITH last AS (SELECT * FROM run WHERE order_id = (SELECT max(id) FROM "order")), copy AS (
      INSERT INTO run (uuid, suite_id, machine_id, order_id, order_key, start_time, end_time, parameters, metric_ids)
      SELECT gen_random_uuid(), last.suite_id, machine_id, "order".id, sort_key, start_time, end_time, parameters, metric_ids
      FROM last, "order" WHERE NOT EXISTS (SELECT FROM run WHERE (order_id, machine_id) = ("order".id, last.machine_id))
      ORDER BY sort_key RETURNING id, machine_id)
    INSERT INTO measurement (run_id, test_id, machine_id, sample_count, metrics)
    SELECT copy.id, test_id, machine_id, sample_count, metrics
    FROM copy JOIN measurement USING (machine_id) WHERE run_id IN (SELECT id FROM last) ORDER BY copy.id`);
  await bare.query('VACUUM ANALYZE');
}

/** Pages of points that a walk along the runs does not fill quickly, with ten times the orders and the machines. */
export async function benchOldTests(...servers) {
  for (const [i, server] of servers.entries()) await load(server, SHAPES[i]);
  const labels = SHAPES.map(({ orders, machines }) => `${orders} × ${machines}`);
  const { measure, print } = ratioTable(servers, labels, { target: TARGET, rounds: 101 });
  for (const [name, query] of Object.entries(READS)) {
    const path = `/api/v5/nts/query?metric=execution_time&limit=1000&${query}`;
    await measure(name, ({ send }) => send('GET', path));
  }
  print('Points, by orders × machines');
}
