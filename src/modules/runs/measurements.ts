import type { Transaction } from '../../db/client.js';
import { sql } from '../../db/sql.js';
import type { TestResult } from '../../formats/report.js';
import type { Suite } from '../suites/suite.js';
import { addCoverage } from '../tests/coverage.js';
import { type Test, TEST_COLUMNS } from '../tests/service.js';

/** A test, with all its samples in one run. */
export interface Measurement extends Test {
  sampleCount: number;
  profileId: number | null;
  /** Lists by metric id, as `TestResult` has them by name. */
  metrics: Record<number, (number | string | null)[] | undefined>;
}

export const MEASUREMENT_COLUMNS = sql`${TEST_COLUMNS}, sample_count AS "sampleCount", metrics, profile_id AS "profileId"`;

export const MEASUREMENT_TABLES = sql`
  measurement LEFT JOIN run_profile USING (run_id, test_id) JOIN test ON test.id = test_id`;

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
  testIds: readonly number[],
): Promise<void> {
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
