import { sql } from '../../db/sql.js';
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
