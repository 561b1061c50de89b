import { randomUUID } from 'node:crypto';
import type { Transaction } from '../../db/client.js';
import { jsonb, onlyRow, timestamptz } from '../../db/sql.js';
import { attachProfiles } from '../profiles/store.js';
import type { Suite } from '../suites/suite.js';
import type { PreparedReport } from './reader.js';
import { insertMeasurements } from './store-tests.js';

interface NewRun {
  id: number;
  uuid: string;
  machineId: number;
}

/** Writes a report's run, samples and profiles. The machine must be locked, and the order held in its place. */
export async function insertRun(
  tx: Transaction,
  suite: Suite,
  machineId: number,
  order: { id: number; sortKey: string },
  report: PreparedReport,
  skipsAnalysis: boolean,
): Promise<{ run: NewRun; addedTests: number; unattached: string[] }> {
  const run = onlyRow(
    await tx.$queryRaw<NewRun[]>`
      INSERT INTO run (uuid, suite_id, machine_id, order_id, order_key, start_time, end_time, parameters, metric_ids,
        skipped_analysis)
      VALUES (${randomUUID()}::uuid, ${suite.id}, ${machineId}, ${order.id}, ${order.sortKey},
        ${timestamptz(report.startTime)}, ${timestamptz(report.endTime)},
        ${jsonb(report.parameters)}, ${report.metricIds}::int[], ${skipsAnalysis})
      RETURNING id, uuid, machine_id AS "machineId"`,
  );
  const { testIds, added } = await insertMeasurements(tx, suite, run, report.batches);
  const unattached = await attachProfiles(tx, run.id, testIds, report.profiles);
  return { run, addedTests: added, unattached };
}
