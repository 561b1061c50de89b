import type { Transaction } from '../../db/client.js';
import type { Suite } from '../suites/suite.js';
import { claimTests } from '../tests/claim.js';
import { addCoverage } from '../tests/coverage.js';
import type { Batch } from './prepare.js';

/** Stores a new run's tests. Gives their ids, in sequence, and how many of them had to be created. */
export async function insertMeasurements(
  tx: Transaction,
  suite: Suite,
  run: { id: number; machineId: number },
  batches: readonly Batch[],
): Promise<{ testIds: number[]; added: number }> {
  const testIds: number[] = [];
  let added = 0;
  for (const { names, metrics, sampleCounts, byMetrics } of batches) {
    const { ids, added: created } = await claimTests(tx, suite, names.toString());
    // The lists go as text, since Prisma is slow over each item of an array.
    await tx.$executeRaw`
      INSERT INTO measurement (run_id, machine_id, test_id, sample_count, metrics)
      SELECT ${run.id}::int, ${run.machineId}::int, unnest(${`{${ids.join()}}`}::text::int[]),
        unnest(${`{${sampleCounts.join()}}`}::text::int[]), jsonb_array_elements(${metrics.toString()}::jsonb)`;
    const groups = [...byMetrics].map(([set, places]) => ({
      metrics: set,
      tests: places.map((i) => ids[i] ?? 0),
    }));
    await addCoverage(tx, run.machineId, groups);
    testIds.push(...ids);
    added += created;
  }
  return { testIds, added };
}
