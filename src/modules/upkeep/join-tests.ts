import type { Transaction } from '../../db/client.js';
import { requestAnalysisAt, restartAnalysis } from '../../db/jobs/pending-analysis.js';
import { moveLntLinks } from '../../db/lnt-links.js';
import { sql, type Sql } from '../../db/sql.js';
import { pooledSamples } from '../runs/pool.js';
import { moveToTrash, type Removal } from '../runs/remove.js';
import type { Suite } from '../suites/suite.js';
import { joinCoverage } from '../tests/coverage.js';
import { joinFieldChanges, seamsOf } from './join-series.js';

interface Pair {
  sourceId: number;
  targetId: number;
}

/** The runs that have some tests, with their measurements, less those of a machine that is being deleted. */
export const runsWith = (...testIds: number[]): Sql => sql`
  run JOIN measurement ON run.id = run_id AND test_id = ANY(${testIds}::int[])
    AND run.machine_id NOT IN (SELECT machine_id FROM pending_deletion)`;

/** Gives all that one test has to another, and deletes the first. The caller must have the suite to itself. */
export async function joinTests(tx: Transaction, suite: Suite, pair: Pair, removal: Removal): Promise<void> {
  const { sourceId, targetId } = pair;
  // This comes first, as its locks hold back a machine's deletion, which moves runs to the trash outside the suite's lock.
  await tx.$executeRaw`
    UPDATE run SET edition = edition + 1 WHERE id IN (
      SELECT id FROM run WHERE id IN (SELECT run_id FROM measurement WHERE test_id = ${sourceId})
      ORDER BY id FOR NO KEY UPDATE)`;
  await restartAnalysis(tx, suite.id);
  await tx.$executeRaw`UPDATE pending_analysis SET test_id = ${targetId} WHERE test_id = ${sourceId}`;
  const places = sql`SELECT run.machine_id, order_key, test_id = ${sourceId} FROM ${runsWith(sourceId, targetId)}`;
  await requestAnalysisAt(tx, seamsOf(places), targetId);

  const stored = sql`SELECT run_id FROM measurement WHERE test_id = ${sourceId}`;
  await trashSecondProfiles(tx, stored, pair, removal);
  await joinRows(tx, stored, sql`measurement`, sql`run_profile`, pair);
  const trashed = sql`SELECT id FROM trashed_run WHERE suite_id = ${suite.id}`;
  await joinRows(tx, trashed, sql`trashed_measurement`, sql`trashed_profile`, pair);

  await joinCoverage(tx, 'test', sourceId, targetId);
  await joinFieldChanges(tx, removal.by, suite, 'test', sourceId, targetId);
  await tx.$executeRaw`UPDATE test_alias SET test_id = ${targetId} WHERE test_id = ${sourceId}`;
  await moveLntLinks(tx, suite.id, 'test', [{ kept: targetId, dropped: sourceId }]);
  await tx.$executeRaw`DELETE FROM test WHERE id = ${sourceId}`;
}

/** A test has one profile in a run. Where the two differ, the source's goes to the trash as a run of its own. */
async function trashSecondProfiles(
  tx: Transaction,
  runs: Sql,
  { sourceId, targetId }: Pair,
  removal: Removal,
): Promise<void> {
  const parts = await tx.$queryRaw<{ id: number }[]>`
    WITH part AS MATERIALIZED (
      SELECT nextval('run_id_seq')::int AS id, machine_id, order_id, order_key, suite_id, start_time, end_time, parameters,
        source.profile_id
      FROM run JOIN run_profile source ON source.run_id = run.id JOIN run_profile target ON target.run_id = run.id
      WHERE run.id = ANY(ARRAY(${runs})) AND source.test_id = ${sourceId} AND target.test_id = ${targetId}
        AND source.profile_id <> target.profile_id
    ), runs AS (
      INSERT INTO run (id, uuid, suite_id, machine_id, order_id, order_key, start_time, end_time, parameters, metric_ids)
      SELECT id, gen_random_uuid(), suite_id, machine_id, order_id, order_key, start_time, end_time, parameters, '{}' FROM part
    ), samples AS (
      INSERT INTO measurement (run_id, machine_id, test_id, sample_count, metrics)
      SELECT id, machine_id, ${targetId}::int, 1, '{}' FROM part
    )
    INSERT INTO run_profile (run_id, test_id, profile_id) SELECT id, ${targetId}::int, profile_id FROM part
    RETURNING run_id AS id`;
  // A statement for each part of a long history, as Prisma sends a parameter for each id.
  const ids = parts.map(({ id }) => id);
  while (ids.length > 0) await moveToTrash(tx, ids.splice(0, 1000), removal);
}

/** Joins the samples and the profiles in some runs, which are in the trash or out of it. */
async function joinRows(
  tx: Transaction,
  runs: Sql,
  measurements: Sql,
  profiles: Sql,
  { sourceId, targetId }: Pair,
): Promise<void> {
  const isSource = sql`source.run_id = ANY(ARRAY(${runs})) AND source.test_id = ${sourceId}`;
  const inBoth = sql`${isSource} AND target.run_id = source.run_id AND target.test_id = ${targetId}`;
  await tx.$executeRaw`
    UPDATE ${measurements} target SET ${pooledSamples(sql`target`, sql`source`)} FROM ${measurements} source WHERE ${inBoth}`;
  // The profiles first, since `runs` may go by the measurements.
  for (const table of [profiles, measurements]) {
    await tx.$executeRaw`DELETE FROM ${table} source USING ${table} target WHERE ${inBoth}`;
    await tx.$executeRaw`UPDATE ${table} source SET test_id = ${targetId} WHERE ${isSource}`;
  }
}
