import console from 'node:console';
import { nothingPending, ratioTable, reportOf } from './support.js';

const REGRESSIONS = [200, 2000];
const INDICATORS_EACH = 5;
const TESTS = 500;
/** The past regressions lie at the first orders, and the detector's window holds only the later ones. */
const PAST_ORDERS = 200;
const LATER_ORDERS = 125;
const SLOWED_A_RUN = 2;
const TARGET = 1.5;

/** Regressions that the detector opened and nobody has closed, which are the dearest kind. */
async function addRegressions(bare, count) {
  await bare.query(`
    INSERT INTO regression (suite_id, title, state, is_detected, is_touched)
    SELECT suite_id, 'Regression ' || n, 'detected', TRUE, FALSE FROM machine, generate_series(1, ${count}) n;
    INSERT INTO field_change
      (suite_id, machine_id, test_id, metric_id, start_order_id, end_order_id, old_value, new_value, is_touched, evidence)
    SELECT suite_id, machine.id, 1 + floor(random() * ${TESTS}), metric.id, start, start + 1, level, 1.1 * level, FALSE,
      '{"method": "step", "noise": 0.01, "version": 1}'
    FROM machine JOIN metric USING (suite_id), generate_series(0, ${count * INDICATORS_EACH - 1}) n,
      LATERAL (SELECT 1 + n * ${PAST_ORDERS - 1} / ${count * INDICATORS_EACH} AS start) place,
      LATERAL (SELECT start / 1000.0 AS level) levels
    WHERE metric.name = 'execution_time' ORDER BY n;
    INSERT INTO indicator (regression_id, field_change_id) SELECT 1 + (id - 1) / ${INDICATORS_EACH}, id FROM field_change`);
  await bare.query('VACUUM ANALYZE');
}

/** The same runs are examined on two servers, one of which has ten times the past regressions. */
export async function benchPastRegressions(...servers) {
  console.error(`Loading ${PAST_ORDERS + LATER_ORDERS} orders of ${TESTS} tests`);
  let order = 0;
  while (order < PAST_ORDERS + LATER_ORDERS) {
    const report = reportOf('bench', order, order++ < PAST_ORDERS ? 1 : TESTS);
    for (const { call } of servers) await call('POST', '/nts/runs?detect=false', report);
  }
  for (const [i, { bare }] of servers.entries()) await addRegressions(bare, REGRESSIONS[i]);

  const labels = REGRESSIONS.map((count) => `${count} regressions`);
  const { measure, print } = ratioTable(servers, labels, { target: TARGET, rounds: 11, warmUp: 8 });
  let [slowed, report] = [0, undefined];
  for (const [name, more] of [
    ['A run with no change', 0],
    [`A run in which ${SLOWED_A_RUN} more tests are slower`, SLOWED_A_RUN],
  ]) {
    async function before(i) {
      if (i === 0) {
        report = JSON.parse(reportOf('bench', order++, TESTS));
        for (const test of report.tests.slice(0, (slowed += more)))
          test.execution_time = test.execution_time.map((time) => 1.5 * time);
      }
      await servers[i].call('POST', '/nts/runs', JSON.stringify(report));
    }
    await measure(name, ({ bare }) => nothingPending(bare), { before });
  }

  const found = [];
  for (const [i, { bare }] of servers.entries())
    found.push((await bare.query('SELECT FROM regression')).rowCount - REGRESSIONS[i]);
  if (found[0] === 0 || found[0] !== found[1])
    throw new Error(`The servers found ${found.join(' and ')} regressions`);
  print('Examining one run');
}
