// The least that each piece of work could take: a bare pg client that already knows every id, and no HTTP.
import { MACHINE } from './history.js';

export async function floorsOf({ bare }) {
  const rowsOf = async (text, ...values) => (await bare.query(text, values)).rows;
  const idsOf = async (table) => {
    const rows = await rowsOf(
      `SELECT id, name FROM ${table} WHERE suite_id = (SELECT id FROM suite WHERE name = 'nts')`,
    );
    return new Map(rows.map(({ id, name }) => [name, id]));
  };
  const [metrics, tests, machines] = [await idsOf('metric'), await idsOf('test'), await idsOf('machine')];
  const [metricId, machineId] = [metrics.get('execution_time'), machines.get(MACHINE)];

  /** Stores the report's measurements, as one more run at the place of the newest. */
  async function submit(text) {
    const report = JSON.parse(text);
    const lists = report.tests.map((test) => {
      const keys = Object.keys(test).filter((key) => key !== 'name');
      const listOf = (value) => JSON.stringify(Array.isArray(value) ? value : [value]);
      return `{${keys.map((key) => `"${metrics.get(key)}":${listOf(test[key])}`).join()}}`;
    });
    await rowsOf(
      `WITH added AS (
        INSERT INTO run (uuid, suite_id, machine_id, order_id, order_key, start_time, end_time, parameters, metric_ids)
        SELECT gen_random_uuid(), suite_id, machine_id, order_id, order_key, now(), now(), parameters, metric_ids
        FROM run WHERE machine_id = $1 ORDER BY id DESC LIMIT 1 RETURNING id
      )
      INSERT INTO measurement (run_id, machine_id, test_id, sample_count, metrics)
      SELECT added.id, $1, test, count, metrics FROM added, unnest($2::int[], $3::int[], $4::jsonb[]) given(test, count, metrics)`,
      machineId,
      report.tests.map(({ name }) => tests.get(name)),
      report.tests.map(({ execution_time }) => execution_time.length),
      lists,
    );
  }

  /** The oldest points, of one test or of all. `shape` makes an item of a row and a value. */
  async function points({ test, limit, rows }, shape) {
    const found = await rowsOf(
      `SELECT test.name, run.uuid, run.start_time, "order".fields, measured.list
      FROM run JOIN "order" ON "order".id = run.order_id
        CROSS JOIN LATERAL (
          SELECT test_id, metrics -> $2::text AS list FROM measurement
          WHERE run_id = run.id ${test ? `AND test_id = ${tests.get(test)}` : ''} OFFSET 0) measured
        JOIN test ON test.id = measured.test_id
      WHERE run.id = ANY(ARRAY(SELECT id FROM run WHERE machine_id = $1 ORDER BY order_key LIMIT $3))
      ORDER BY run.order_key, test.name LIMIT $4`,
      machineId,
      metricId,
      test ? rows : Math.ceil(rows / tests.size),
      rows,
    );
    const items = [];
    for (const row of found) {
      row.timestamp = row.start_time.toISOString();
      for (const value of row.list) if (items.length < limit) items.push(shape(row, value));
    }
    return JSON.stringify(items);
  }

  async function samples(runUuid) {
    const found = await rowsOf(
      `SELECT name, sample_count, metrics FROM measurement JOIN test ON test.id = test_id
      WHERE run_id = (SELECT id FROM run WHERE uuid = $1) ORDER BY name`,
      runUuid,
    );
    const items = [];
    for (const row of found) {
      for (let i = 0; i < row.sample_count; i++) {
        const values = {};
        for (const [name, id] of metrics) if (row.metrics[id]?.[i] != null) values[name] = row.metrics[id][i];
        items.push({ test: row.name, has_profile: false, metrics: values });
      }
    }
    return JSON.stringify(items);
  }

  async function testsOfMachine() {
    const found = await rowsOf(
      `SELECT name FROM coverage JOIN test ON test.id = test_id
      WHERE machine_id = $1 AND $2 = ANY(metric_ids) ORDER BY name`,
      machineId,
      metricId,
    );
    return JSON.stringify(found);
  }

  return { submit, points, samples, testsOfMachine };
}
