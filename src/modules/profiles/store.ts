import type { Context } from '../../api/context.js';
import type { Transaction } from '../../db/client.js';
import { joinBytes, jsonText, sql } from '../../db/sql.js';
import type { PackedProfiles } from './pack.js';

/** Stores those of a new run's profiles that are not stored yet, and gives each to its tests. Gives warnings. */
export async function attachProfiles(
  tx: Transaction,
  runId: number,
  testIds: readonly number[],
  given: PackedProfiles,
): Promise<string[]> {
  if (given.length === 0) return [];
  const { profiles, hasSeconds } = oneForEachTest(given, testIds);

  const files = joinBytes(profiles.map(({ file }) => file));
  const rows = profiles.map(({ digest, counters, disassemblyFormat }, i) => ({
    digest,
    counters,
    format: disassemblyFormat,
    ...files.spans[i],
  }));
  // The update writes nothing, but locks a stored profile against the deletion of its last run.
  const inserted = await tx.$queryRaw<{ digest: string }[]>`
    INSERT INTO profile (digest, file, counters, disassembly_format)
    SELECT digest, substr(${files.bytes}::bytea, start, size), counters, format
    FROM json_to_recordset(${jsonText(rows)}) AS given(digest text, counters jsonb, format text, start int, size int)
    ORDER BY digest
    ON CONFLICT (digest) DO UPDATE SET counters = excluded.counters WHERE FALSE
    RETURNING digest`;
  const isNew = new Set(inserted.map(({ digest }) => digest));
  await insertFunctions(
    tx,
    profiles.filter(({ digest }) => isNew.has(digest)),
  );

  const links = profiles.map(({ digest, tests }) => ({ digest, tests }));
  await tx.$executeRaw`
    INSERT INTO run_profile (run_id, test_id, profile_id)
    SELECT ${runId}::int, unnest(tests), (SELECT id FROM profile WHERE digest = given.digest)
    FROM json_to_recordset(${jsonText(links)}) AS given(digest text, tests int[])`;
  return hasSeconds ? ['A test has different profiles under two of its names; it keeps one of them'] : [];
}

/** A report can have a test under several of its names. A profile that is left with no test is left out. */
function oneForEachTest(
  given: PackedProfiles,
  testIds: readonly number[],
): { profiles: (PackedProfiles[number] & { tests: number[] })[]; hasSeconds: boolean } {
  const digests = new Map<number, string>();
  let hasSeconds = false;
  const profiles = given.flatMap((profile) => {
    const tests: number[] = [];
    for (const i of profile.testIndexes) {
      const id = testIds[i] ?? 0;
      if (digests.has(id)) hasSeconds ||= digests.get(id) !== profile.digest;
      else {
        digests.set(id, profile.digest);
        tests.push(id);
      }
    }
    return tests.length > 0 ? [{ ...profile, tests }] : [];
  });
  return { profiles, hasSeconds };
}

async function insertFunctions(tx: Transaction, profiles: PackedProfiles): Promise<void> {
  const { bytes, spans } = joinBytes(profiles.map(({ instructions }) => instructions));
  const rows = profiles.map(({ digest, functions }, i) => ({ digest, functions, base: spans[i]?.start }));
  await tx.$executeRaw`
    INSERT INTO profile_function (profile_id, rank, name, counters, length, instructions)
    SELECT profile.id, rank, name, listed.counters, length, substr(${bytes}::bytea, base + start, size)
    FROM json_to_recordset(${jsonText(rows)}) AS given(digest text, functions text, base int)
    JOIN profile USING (digest),
    json_to_recordset(functions::json) AS listed(rank int, name text, counters jsonb, length int, start int, size int)`;
}

/** The files of a run's profiles, as they came, by profile id. */
export async function profileFilesOf(
  { read }: Context,
  run: { id: number },
): Promise<Map<number | null, Uint8Array>> {
  const rows = await read<{ id: number; file: Buffer }>(sql`
    SELECT id, file FROM profile WHERE id IN (SELECT profile_id FROM run_profile WHERE run_id = ${run.id})`);
  return new Map(rows.map(({ id, file }) => [id, file]));
}
