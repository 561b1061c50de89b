import type { Transaction } from '../../db/client.js';
import { sql } from '../../db/sql.js';
import { pooledSamples } from '../runs/pool.js';
import type { Suite } from '../suites/suite.js';
import { claimTests } from '../tests/claim.js';
import { addCoverage } from '../tests/coverage.js';
import type { Batch } from './prepare.js';

const POOLING = sql`ON CONFLICT (run_id, test_id) DO UPDATE SET ${pooledSamples(sql`measurement`, sql`excluded`)}`;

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
    const claimed = await claimTests(tx, suite, names.toString());
    // With aliases, a report can have one test under several names, even in different batches.
    for (const ids of claimed.hasAliases ? inRounds(claimed.ids) : [claimed.ids]) {
      // The lists go as text, since Prisma is slow over each item of an array.
      const rows = sql`
        SELECT ${run.id}::int, ${run.machineId}::int, unnest(${`{${ids.join()}}`}::text::int[]) AS test_id,
          unnest(${`{${sampleCounts.join()}}`}::text::int[]), jsonb_array_elements(${metrics.toString()}::jsonb)`;
      await tx.$executeRaw`
        INSERT INTO measurement (run_id, machine_id, test_id, sample_count, metrics)
        ${claimed.hasAliases ? sql`SELECT * FROM (${rows}) given WHERE test_id > 0 ${POOLING}` : rows}`;
      const groups = [...byMetrics].map(([set, places]) => ({
        metrics: set,
        tests: places.map((i) => ids[i] ?? 0).filter(Boolean),
      }));
      await addCoverage(tx, run.machineId, groups);
    }
    testIds.push(...claimed.ids);
    added += claimed.added;
  }
  return { testIds, added };
}

/** Lists in which no id is repeated, as a statement can write a row only once. Each has 0 at the others' places. */
function inRounds(ids: readonly number[]): number[][] {
  const rounds: number[][] = [];
  const counts = new Map<number, number>();
  for (const [i, id] of ids.entries()) {
    const count = counts.get(id) ?? 0;
    counts.set(id, count + 1);
    (rounds[count] ??= ids.map(() => 0))[i] = id;
  }
  return rounds;
}
