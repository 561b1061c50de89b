import console from 'node:console';
import { mediansOf, rounded, testName } from './support.js';

const MACHINES = 20;
const TESTS = 125;
const SAMPLES_A_TEST = 10;
const HOURS_APART = 2;
const ORDERS = [200, 2000];
const FAILING = 5;

/** Submits each machine's newest run, and copies it back in time with SQL, which is much quicker. */
async function load({ call, bare }, orders) {
  console.error(`Loading ${orders} orders on ${MACHINES} machines`);
  for (let order = 1; order < orders; order++)
    await call('POST', '/nts/orders', JSON.stringify({ llvm_project_revision: String(order) }));
  const tests = Array.from({ length: TESTS }, (_, i) => ({
    name: testName(i),
    execution_time: Array(SAMPLES_A_TEST).fill(1),
    execution_status: Number(i < FAILING),
  }));
  for (let machine = 0; machine < MACHINES; machine++) {
    const run = { llvm_project_revision: orders };
    const report = { format_version: '2', machine: { name: `m${machine}` }, run, tests };
    await call('POST', '/nts/runs?detect=false', JSON.stringify(report));
  }
  await bare.query(`
    WITH copy AS (
      INSERT INTO run (uuid, suite_id, machine_id, order_id, order_key, start_time, end_time, parameters, metric_ids)
      SELECT gen_random_uuid(), run.suite_id, machine_id, "order".id, sort_key, at, at, parameters, metric_ids
      FROM run, "order", LATERAL (SELECT start_time - (${orders} - value::int) * interval '${HOURS_APART} hours' AS at) time
      WHERE "order".id <> order_id ORDER BY at RETURNING id, machine_id)
    INSERT INTO measurement (run_id, test_id, machine_id, sample_count, metrics)
    SELECT id, test_id, machine_id, sample_count, metrics FROM copy JOIN measurement USING (machine_id)`);
  await bare.query('VACUUM ANALYZE');
}

/** The same period at the end of a short history and of a long one. */
export async function benchDigest(...servers) {
  for (const [i, server] of servers.entries()) await load(server, ORDERS[i]);
  const table = {};
  for (const days of [1, 7]) {
    const path = `/api/v5/nts/digest?after_time=${new Date(Date.now() - days * 86_400_000).toISOString()}`;
    const works = servers.map(
      ({ send }) =>
        () =>
          send('GET', path),
    );
    const [short, long] = await mediansOf(works, { rounds: 11 });
    table[`${days * 24} hours`] = {
      [`${ORDERS[0]} orders, ms`]: rounded(short),
      [`${ORDERS[1]} orders, ms`]: rounded(long),
      ratio: rounded(long / short),
    };
  }
  console.log(
    `The digest, with ${(ORDERS[1] * MACHINES * TESTS * SAMPLES_A_TEST) / 1e6} million samples in the longer history`,
  );
  console.table(table);
}
