// A whole installation's history: many machines, branches, and what detection and triage leave behind.
import console from 'node:console';
import { nothingPending, testName } from './support.js';

export const MACHINES = 20;
const TESTS = 125;
const SAMPLES_A_TEST = 10;
const FAILING = 5;
const HOURS_APART = 2;
/** So many of each machine's runs are submitted. They span a day. The rest are copies, which SQL makes much sooner. */
export const SUBMITTED = 13;
const ORDERS_A_BRANCH = 5;
const OPEN_REGRESSIONS = 50;

export function reportAt(machine, run, rest) {
  const tests = Array.from({ length: TESTS }, (_, i) => ({
    name: testName(i),
    execution_time: Array.from(
      { length: SAMPLES_A_TEST },
      () => (980 + Math.round(40 * Math.random())) / 1000,
    ),
    execution_status: Number(i < FAILING),
  }));
  return { format_version: '2', machine: { name: `m${machine}` }, run, tests, ...rest };
}

/** The orders before one, nearest first, as a client lists them. */
export const ancestorsOf = (order) =>
  Array.from({ length: Math.min(order - 1, 100) }, (_, i) => String(order - 1 - i));

/** The machine `m0` has a run at every order, and the others at the last `othersOrders`. The history ends at `end`. */
export async function loadInstallation({ call, bare }, { orders, othersOrders }, end) {
  console.error(`Loading ${orders} orders on ${MACHINES} machines`);
  const post = (path, body) => call('POST', `/nts/${path}`, JSON.stringify(body));
  const timesAt = (order) => {
    const time = new Date(end - (orders - order) * HOURS_APART * 3_600_000).toISOString();
    return { start_time: time, end_time: time };
  };
  for (let order = 1; order <= orders; order++)
    await post('orders', { llvm_project_revision: String(order) });
  for (let machine = 0; machine < MACHINES; machine++) {
    const first = machine === 0 ? 1 : orders - othersOrders + 1;
    for (let order = first; order < first + SUBMITTED; order++)
      await post('runs', reportAt(machine, { llvm_project_revision: order, ...timesAt(order) }));
  }
  for (let order = ORDERS_A_BRANCH; order <= orders; order += ORDERS_A_BRANCH) {
    const branch = `topic-${order}`;
    const run = { llvm_project_revision: branch, order_position: order, ...timesAt(order) };
    await post('runs', reportAt(0, run, { commit: { branch, ancestors: ancestorsOf(order) } }));
  }
  await nothingPending(bare);
  await copyRuns(bare);
  await addTriage(bare, orders);
  await bare.query('VACUUM ANALYZE');
}

/** Repeats each machine's submitted runs up to the last order, with the summaries that examining them would leave. */
function copyRuns(bare) {
  return bare.query(`
    CREATE TEMPORARY TABLE copy AS
    SELECT nextval('run_id_seq')::int AS id, * FROM (
      SELECT run.id AS original, later.id AS order_id, later.sort_key, start_time + distance * interval '${HOURS_APART} hours' AS at
      FROM run JOIN "order" own ON own.id = order_id AND own.branch IS NULL JOIN "order" later ON later.branch IS NULL,
        LATERAL (SELECT later.id - own.id AS distance) apart
      WHERE distance > 0 AND distance % ${SUBMITTED} = 0 ORDER BY at, machine_id) copies;
    ANALYZE;
    INSERT INTO run (id, uuid, suite_id, machine_id, order_id, order_key, start_time, end_time, parameters, metric_ids)
    SELECT copy.id, gen_random_uuid(), suite_id, machine_id, copy.order_id, sort_key, at, at, parameters, metric_ids
    FROM copy JOIN run ON run.id = original ORDER BY copy.id;
    INSERT INTO measurement (run_id, test_id, machine_id, sample_count, metrics)
    SELECT id, test_id, machine_id, sample_count, metrics
    FROM copy, LATERAL (SELECT * FROM measurement WHERE run_id = original OFFSET 0) rows;
    INSERT INTO summary (machine_id, metric_id, order_id, basis, packed, geomean)
    SELECT machine_id, metric_id, copy.order_id, regexp_replace(basis, '^\\d+', copy.id::text), packed, geomean
    FROM copy JOIN run ON run.id = original JOIN summary USING (machine_id) WHERE summary.order_id = run.order_id
    ORDER BY copy.id`);
}

/**
 * A field change for each run. At every other order they are improvements, which nobody triages. At the rest they
 * form a regression, of which only the latest are open.
 */
function addTriage(bare, orders) {
  return bare.query(`
    INSERT INTO field_change
      (suite_id, machine_id, test_id, metric_id, start_order_id, end_order_id, run_id, old_value, new_value, created_at)
    SELECT run.suite_id, machine_id, (SELECT min(id) FROM test) + ${FAILING} + order_id % ${TESTS - FAILING}, metric.id,
      order_id - 1, order_id, run.id, 1, (1.1 + random()) ^ (1 - 2 * (order_id % 2)), end_time
    FROM run JOIN metric ON metric.name = 'execution_time' AND metric.suite_id = run.suite_id
    WHERE order_id BETWEEN 2 AND ${orders} ORDER BY end_time;
    INSERT INTO regression (suite_id, title, state, is_detected, created_at, updated_at)
    SELECT suite_id, 'Slower at ' || end_order_id,
      CASE WHEN end_order_id > ${orders - 2 * OPEN_REGRESSIONS} THEN 'active' ELSE 'fixed' END::regression_state,
      TRUE, min(created_at), min(created_at)
    FROM field_change WHERE new_value > old_value GROUP BY suite_id, end_order_id ORDER BY end_order_id;
    INSERT INTO indicator (regression_id, field_change_id)
    SELECT regression.id, field_change.id FROM regression JOIN field_change ON title = 'Slower at ' || end_order_id
    ORDER BY field_change.id`);
}
