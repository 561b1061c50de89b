import { Piscina } from 'piscina';
import { invalid } from '../../api/errors.js';
import { quote } from '../../formats/format-error.js';
import type { TestResult } from '../../formats/report.js';
import type { PackedProfile, PackResult } from './pack-worker.js';

/** Each distinct profile of a report, with the places in the report's tests of those that have it. */
export type PackedProfiles = (PackedProfile & { file: Uint8Array; testIndexes: number[] })[];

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
export async function packProfiles(tests: readonly TestResult[]): Promise<PackedProfiles> {
  const byFile = new Map<Uint8Array, PackedProfiles[number]>();
  for (const [i, { name, profile: file }] of tests.entries()) {
    if (!file) continue;
    const packed = byFile.get(file) ?? { ...(await pack(name, file)), file, testIndexes: [] };
    packed.testIndexes.push(i);
    byFile.set(file, packed);
  }
  return [...byFile.values()];
}

async function pack(test: string, file: Uint8Array): Promise<PackedProfile> {
  const result = await workers.run(file).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    return { fault: `It needs more than the limit of ${WORKER_HEAP_MIB} MiB of memory` };
  });
  if ('fault' in result) throw invalid(`The profile of test ${quote(test)}: ${result.fault}`);
  return result;
}
