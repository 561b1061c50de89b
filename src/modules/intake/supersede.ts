import { forEachPaced } from '../../api/pace.js';
import type { Transaction } from '../../db/client.js';
import { jsonText, onlyRow, sql, type Sql } from '../../db/sql.js';
import { type Removal, removeRuns } from '../runs/remove.js';
import type { Suite } from '../suites/suite.js';
import { divide, type Samples } from './divide.js';

// Reading or encoding more at once would hold up requests.
const TESTS_PER_STATEMENT = 2000;

/** What an old run loses. */
interface Loss {
  wholeTests: number[];
  parts: { testId: number; taken: Samples; kept: Samples; takesProfile: boolean }[];
}

interface Overlap {
  testId: number;
  sampleCount: number;
  old: string;
  newer: string;
  hadProfile: boolean;
  hasProfile: boolean;
}

/** Takes what a new run measured again out of its locked machine's old runs at that order, and into the trash. */
export async function supersede(
  tx: Transaction,
  suite: Suite,
  run: { id: number; machineId: number },
  oldIds: number[],
  removal: Removal,
): Promise<void> {
  const gone: number[] = [];
  for (const oldId of oldIds) {
    const loss = await lossOf(tx, suite, oldId, run.id);
    if (loss.wholeTests.length + loss.parts.length === 0) continue;
    // An empty run would pass for a failed build, so one that loses everything goes as it is.
    const losesAll = loss.wholeTests.length === (await tx.measurement.count({ where: { runId: oldId } }));
    const goneId = losesAll ? oldId : await splitOff(tx, oldId, run.machineId, loss);
    await tx.$executeRaw`
      UPDATE field_change SET run_id = (${runWithSeries(run.id)})
      WHERE run_id = ${oldId} AND (${runWithSeries(goneId)}) IS NOT NULL`;
    gone.push(goneId);
  }
  if (gone.length > 0) await removeRuns(tx, run.machineId, gone, removal);
}

/** Selects the run's id if it has values of the test and the metric of a row of `field_change`. */
const runWithSeries = (runId: number): Sql => sql`
  SELECT run_id FROM measurement
  WHERE run_id = ${runId} AND test_id = field_change.test_id AND metrics ? field_change.metric_id::text`;

async function lossOf(tx: Transaction, suite: Suite, oldId: number, newId: number): Promise<Loss> {
  const loss: Loss = { wholeTests: [], parts: [] };
  const parse = (text: string): Samples['metrics'] => JSON.parse(text) as Samples['metrics'];
  for await (const overlaps of overlapsOf(tx, oldId, newId)) {
    await forEachPaced(overlaps, ({ testId, sampleCount, old, newer, hadProfile, hasProfile }) => {
      const { taken, kept } = divide(suite, { sampleCount, metrics: parse(old) }, parse(newer));
      // A profile gives way to a newer one, and otherwise goes with the last of its test's values.
      const takesProfile = hadProfile && hasProfile;
      const takesAny = taken.sampleCount > 0 || takesProfile;
      if (kept.sampleCount === 0 && (takesAny || !hadProfile)) loss.wholeTests.push(testId);
      else if (takesAny) loss.parts.push({ testId, taken, kept, takesProfile });
    });
  }
  return loss;
}

/** The tests that both runs have. */
async function* overlapsOf(tx: Transaction, oldId: number, newId: number): AsyncGenerator<Overlap[]> {
  const hasProfile = (runId: number): Sql =>
    sql`EXISTS (SELECT FROM run_profile WHERE run_id = ${runId} AND test_id = old.test_id)`;
  for (let after: number | undefined = 0; after !== undefined;) {
    // A look-up for each test, since a join's plan is quadratic while the statistics know neither run.
    const rows: Overlap[] = await tx.$queryRaw`
      SELECT test_id AS "testId", sample_count AS "sampleCount", old.metrics::text AS old, newer.metrics::text AS newer,
        ${hasProfile(oldId)} AS "hadProfile", ${hasProfile(newId)} AS "hasProfile"
      FROM measurement old,
        LATERAL (SELECT metrics FROM measurement WHERE run_id = ${newId} AND test_id = old.test_id OFFSET 0) newer
      WHERE run_id = ${oldId} AND test_id > ${after} ORDER BY test_id LIMIT ${TESTS_PER_STATEMENT}`;
    yield rows;
    after = rows[TESTS_PER_STATEMENT - 1]?.testId;
  }
}

/** Moves a loss into a run of its own, and gives that one's id. */
async function splitOff(
  tx: Transaction,
  oldId: number,
  machineId: number,
  { wholeTests, parts }: Loss,
): Promise<number> {
  const { id } = onlyRow(
    await tx.$queryRaw<{ id: number }[]>`
      INSERT INTO run (uuid, suite_id, machine_id, order_id, order_key, start_time, end_time, parameters, metric_ids)
      SELECT gen_random_uuid(), suite_id, machine_id, order_id, order_key, start_time, end_time, parameters, metric_ids
      FROM run WHERE id = ${oldId} RETURNING id`,
  );
  const move = (table: Sql, testIds: number[]): Promise<number> => tx.$executeRaw`
    UPDATE ${table} SET run_id = ${id}
    WHERE run_id = ${oldId} AND test_id = ANY(${`{${testIds.join()}}`}::text::int[])`;
  const profiled = parts.filter(({ takesProfile }) => takesProfile).map(({ testId }) => testId);
  await move(sql`measurement`, wholeTests);
  await move(sql`run_profile`, [...wholeTests, ...profiled]);

  for (let start = 0; start < parts.length; start += TESTS_PER_STATEMENT) {
    const rows = parts.slice(start, start + TESTS_PER_STATEMENT).flatMap(({ testId, taken, kept }) => [
      { runId: id, testId, ...taken },
      { runId: oldId, testId, ...kept },
    ]);
    // A test that has only a profile still has one sample, as in a report.
    await tx.$executeRaw`
      INSERT INTO measurement (run_id, machine_id, test_id, sample_count, metrics)
      SELECT "runId", ${machineId}::int, "testId", greatest("sampleCount", 1), metrics
      FROM json_to_recordset(${jsonText(rows)}) AS given("runId" int, "testId" int, "sampleCount" int, metrics jsonb)
      ON CONFLICT (run_id, test_id) DO UPDATE SET sample_count = excluded.sample_count, metrics = excluded.metrics`;
  }
  await tx.$executeRaw`
    UPDATE run SET metric_ids = ARRAY(SELECT DISTINCT jsonb_object_keys(metrics)::int FROM measurement WHERE run_id = run.id)
    WHERE id IN (${oldId}, ${id})`;
  return id;
}
