import { Piscina } from 'piscina';
import { invalid } from '../../api/errors.js';
import { quote } from '../../formats/format-error.js';
import type { PackedProfile, PackResult } from './pack-worker.js';

/** One of a report's distinct profiles, with the places in the report's tests of those that have it. */
export interface ProfileFile {
  file: Uint8Array;
  firstTest: string;
  testIndexes: number[];
}

export type PackedProfiles = (PackedProfile & ProfileFile)[];

const WORKER_HEAP_MIB = 2048;

const workers = new Piscina<Uint8Array, PackResult>({
  filename: new URL('./pack-worker.js', import.meta.url).href,
  minThreads: 0,
  // Two, so that one large profile does not hold up the small ones, and memory stays bounded.
  maxThreads: 2,
  idleTimeout: 10_000,
  resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MIB },
});

/** Reads every profile in a report, refusing the report if one cannot be read. */
export async function packProfiles(profiles: readonly ProfileFile[]): Promise<PackedProfiles> {
  const packed: PackedProfiles = [];
  for (const profile of profiles)
    packed.push({ ...(await pack(profile.firstTest, profile.file)), ...profile });
  return packed;
}

export async function pack(test: string, file: Uint8Array): Promise<PackedProfile> {
  const result = await workers.run(file).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    return { fault: `It needs more than the limit of ${WORKER_HEAP_MIB} MiB of memory` };
  });
  if ('fault' in result) throw invalid(`The profile of test ${quote(test)}: ${result.fault}`);
  return result;
}
