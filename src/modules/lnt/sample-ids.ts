// One of LNT's addresses names a sample by its id. A run's ids and tests mostly count up, so as deflated
// differences they take next to no room.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Context } from '../../api/context.js';
import type { Transaction } from '../../db/client.js';
import { sql } from '../../db/sql.js';
import type { Suite } from '../suites/suite.js';

const BYTES_A_SAMPLE = 8;

/** `samples` are in the sequence of their ids. */
export async function saveSampleIds(
  tx: Transaction,
  suite: Suite,
  lntRunId: number,
  samples: readonly { ID: number; TestID: number | null }[],
): Promise<void> {
  const bytes = Buffer.alloc(samples.length * BYTES_A_SAMPLE);
  let [id, test] = [0, 0];
  for (const [i, { ID, TestID }] of samples.entries()) {
    bytes.writeInt32LE(ID - id, i * BYTES_A_SAMPLE);
    bytes.writeInt32LE((TestID ?? 0) - test, i * BYTES_A_SAMPLE + 4);
    [id, test] = [ID, TestID ?? 0];
  }
  await tx.$executeRaw`
    INSERT INTO lnt_samples (suite_id, lnt_run_id, first_id, last_id, packed)
    VALUES (${suite.id}, ${lntRunId}, ${samples[0]?.ID ?? 0}, ${id}, ${deflateRawSync(bytes)})
    ON CONFLICT (suite_id, lnt_run_id)
    DO UPDATE SET first_id = excluded.first_id, last_id = excluded.last_id, packed = excluded.packed`;
}

/** LNT's ids of a sample's run and test. */
export async function findSampleId(
  { read }: Context,
  suite: Suite,
  sampleId: number,
): Promise<{ run: number; test: number } | undefined> {
  // The ids of runs that came at the same time are mixed.
  const runs = await read<{ run: number; packed: Buffer }>(sql`
    SELECT lnt_run_id AS run, packed FROM lnt_samples
    WHERE suite_id = ${suite.id} AND ${sampleId}::int BETWEEN first_id AND last_id ORDER BY lnt_run_id DESC`);
  for (const { run, packed } of runs) {
    const bytes = inflateRawSync(packed);
    for (let at = 0, id = 0, test = 0; at < bytes.length; at += BYTES_A_SAMPLE) {
      id += bytes.readInt32LE(at);
      test += bytes.readInt32LE(at + 4);
      if (id === sampleId) return { run, test };
    }
  }
  return undefined;
}
