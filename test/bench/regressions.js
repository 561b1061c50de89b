import console from 'node:console';
import { mediansOf, reportOf, rounded } from './support.js';

const REGRESSIONS = 20_000;
const INDICATORS_EACH = 5;

/** A page of regressions, or of their field changes, against one in the sequence in which they are stored. */
export async function benchRegressions({ call, send, bare }) {
  for (const order of [0, 1]) await call('POST', '/nts/runs?detect=false', reportOf('bench', order, 1));
  // The API would take minutes to make them.
  await bare.query(`
    INSERT INTO field_change (suite_id, machine_id, test_id, metric_id, start_order_id, end_order_id, old_value, new_value)
    SELECT test.suite_id, machine.id, test.id, metric.id, (SELECT min(id) FROM "order"), (SELECT max(id) FROM "order"), 1, 1 + random()
    FROM test JOIN machine USING (suite_id) JOIN metric USING (suite_id), generate_series(1, ${REGRESSIONS * INDICATORS_EACH})
    WHERE metric.name = 'execution_time';
    INSERT INTO regression (suite_id, title, state)
    SELECT suite_id, 'Regression ' || n, 'detected' FROM machine, generate_series(1, ${REGRESSIONS}) n;
    INSERT INTO indicator (regression_id, field_change_id) SELECT 1 + id % ${REGRESSIONS}, id FROM field_change`);
  await bare.query('VACUUM ANALYZE');

  const { cursor } = await call('GET', `/nts/regressions?sort=-impact&limit=${REGRESSIONS / 2}`);
  await compare(send, `A page of ${REGRESSIONS} regressions`, 'regressions?', {
    'Worst first': 'sort=-impact',
    'Worst first, half way down': `sort=-impact&cursor=${cursor.next}`,
    'A word that one has': `sort=-impact&q=${REGRESSIONS - 1}`,
  });
  await compare(
    send,
    `A page of ${REGRESSIONS * INDICATORS_EACH} field changes`,
    'field-changes?status=all&',
    {
      'Largest first': 'sort=-impact',
    },
  );
}

async function compare(send, title, list, sorted) {
  const pages = { 'As stored': '', ...sorted };
  const times = await mediansOf(
    Object.values(pages).map((query) => () => send('GET', `/api/v5/nts/${list}${query}`)),
    { rounds: 31 },
  );
  console.log(title);
  console.table(
    Object.fromEntries(
      Object.keys(pages).map((name, i) => [
        name,
        { ms: rounded(times[i]), ratio: rounded(times[i] / times[0]) },
      ]),
    ),
  );
}
