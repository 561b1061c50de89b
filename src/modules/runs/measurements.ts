import type { Transaction } from '../../db/client.js';
import { sql } from '../../db/sql.js';
import type { TestResult } from '../../formats/report.js';
import type { Suite } from '../suites/suite.js';
import { addCoverage } from '../tests/coverage.js';
import { claimTests, type Test, TEST_COLUMNS } from '../tests/service.js';

/** A test, with all its samples in one run. */
export interface Measurement extends Test {
  sampleCount: number;
  /** Lists by metric id, as `TestResult` has them by name. */
  metrics: Record<number, (number | string | null)[] | undefined>;
}

export const MEASUREMENT_COLUMNS = sql`${TEST_COLUMNS}, sample_count AS "sampleCount", metrics`;

export const MEASUREMENT_TABLES = sql`measurement JOIN test ON test.id = measurement.test_id`;

export function measuredMetricIds(suite: Suite, tests: readonly TestResult[]): number[] {
  return suite.metrics
    .filter(({ name }) => tests.some(({ metrics }) => metrics.has(name)))
    .map(({ id }) => id);
}

export async function insertMeasurements(
  tx: Transaction,
  suite: Suite,
  run: { id: number; machineId: number },
  tests: readonly TestResult[],
): Promise<void> {
  const testIds = await claimTests(
    tx,
    suite,
    tests.map(({ name }) => name),
  );
  const rows = tests.map(({ sampleCount, metrics }, i) => {
    const measured = suite.metrics.filter(({ name }) => metrics.has(name));
    // Written as text, because objects with numbers for keys are slow to make and to print.
    const lists = measured.map(({ id, name }) => `"${id}":${JSON.stringify(metrics.get(name))}`);
    const id = testIds[i] ?? 0;
    return {
      id,
      metricIds: measured.map((metric) => metric.id),
      json: `{"test":${id},"count":${sampleCount},"metrics":{${lists.join()}}}`,
    };
  });
  const json = `[${rows.map((row) => row.json).join()}]`;

  await tx.$executeRaw`
    INSERT INTO measurement (run_id, machine_id, test_id, sample_count, metrics)
    SELECT ${run.id}::int, ${run.machineId}::int, test, count, metrics
    FROM json_to_recordset(${json}::json) AS given(test int, count int, metrics jsonb)`;
  await addCoverage(tx, run.machineId, rows);
}
