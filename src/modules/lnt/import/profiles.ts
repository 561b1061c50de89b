import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ApiError } from '../../../api/errors.js';
import { quote } from '../../../formats/format-error.js';
import { isSystemError, reasonFor } from '../../../formats/system-error.js';
import { pack, type PackedProfiles } from '../../profiles/pack.js';
import type { Seen } from '../links.js';
import type { Row } from '../source/tables.js';
import type { Omissions } from './omissions.js';
import type { Task } from './task.js';
import type { TestNames } from './tests.js';

export interface RunProfiles {
  packed: PackedProfiles;
  seen: Pick<Seen['run'], 'profileIds' | 'testsWithProfiles' | 'lacksProfiles'>;
}

/** Reads one run's profiles, for its tests in the sequence of `sorted`. A file that is at fault costs only itself. */
export async function profilesOf(
  task: Task,
  names: TestNames,
  run: { lntId: number; samples: readonly Row<'Sample'>[]; sorted: readonly string[] },
  omissions: Omissions,
): Promise<RunProfiles> {
  const byTest = new Map<string, number>();
  const all = new Set<number>();
  for (const { TestID, ProfileID: id } of run.samples) {
    const test = id == null ? undefined : names.get(TestID);
    if (id == null || test === undefined) continue;
    all.add(id);
    if (!byTest.has(test)) byTest.set(test, id);
    else if (byTest.get(test) !== id)
      omissions.add(
        'Further profiles of a test in one run',
        `profile ${id} of ${quote(test)} in run ${run.lntId}`,
      );
  }
  const places = new Map<number, number[]>();
  for (const [i, test] of run.sorted.entries()) {
    const id = byTest.get(test);
    if (id !== undefined) places.set(id, [...(places.get(id) ?? []), i]);
  }

  const rows = await task.lnt.tables.withIds('Profile', [...places.keys()]);
  const paths = new Map(rows.map(({ ID, Filename }) => [ID, Filename]));
  const byDigest = new Map<string, PackedProfiles[number]>();
  let lacksProfiles = false;
  for (const [id, testIndexes] of places) {
    // The path is that on LNT's server.
    const name = paths.get(id)?.split('/').at(-1) ?? '';
    const firstTest = run.sorted[testIndexes[0] ?? 0] ?? '';
    const profile = await read(task, name, firstTest, `${quote(name)} of run ${run.lntId}`, omissions);
    if (!profile) lacksProfiles = true;
    else if (byDigest.has(profile.digest)) byDigest.get(profile.digest)?.testIndexes.push(...testIndexes);
    else byDigest.set(profile.digest, { ...profile, firstTest, testIndexes });
  }
  return {
    packed: [...byDigest.values()],
    seen: { profileIds: [...all], testsWithProfiles: byTest.size, lacksProfiles },
  };
}

async function read(
  { profiles: folder }: Task,
  name: string,
  test: string,
  what: string,
  omissions: Omissions,
): Promise<Omit<PackedProfiles[number], 'firstTest' | 'testIndexes'> | undefined> {
  if (folder === undefined) {
    omissions.add("Profiles that need --profiles with LNT's data/profiles", what);
    return undefined;
  }
  try {
    // A copy that has been through macOS may spell an accent the other way.
    const file = await readFile(join(folder, name)).catch(() =>
      readFile(join(folder, name.normalize('NFD'))),
    );
    return { ...(await pack(test, file)), file };
  } catch (error) {
    if (!(error instanceof ApiError) && !isSystemError(error)) throw error;
    omissions.add('Profiles that cannot be read', `${what} (${reasonFor(error)})`);
    return undefined;
  }
}

export async function noteUnusedProfiles({ lnt, omissions }: Task, used: ReadonlySet<number>): Promise<void> {
  for await (const rows of lnt.tables.pages('Profile')) {
    for (const { ID } of rows)
      if (!used.has(ID)) omissions.add('Profiles that no sample has', `profile ${ID}`);
  }
}
