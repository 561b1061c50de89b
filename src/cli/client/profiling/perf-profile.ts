import { join, resolve } from 'node:path';
import { reasonFor } from '../../../formats/system-error.js';
import { quote } from '../../../formats/format-error.js';
import { percentages, sumOf, type Counts } from '../../../formats/profiles/perf/counts.js';
import type { Elf } from '../../../formats/profiles/perf/elf.js';
import type { Recording } from '../../../formats/profiles/perf/read-recording.js';
import type { Profile, ProfileFunction } from '../../../formats/profiles/profile.js';
import { annotate } from './annotate.js';
import { findDebugFile, openBinary } from './binary.js';
import { objdumpOn } from './objdump.js';
import { readSymbols } from './symbols.js';

export interface PerfOptions {
  objdump: string;
  binaryRoot: string;
}

const SMALLEST_PERCENTAGE = 1;
const NOT_A_FILE = /^(?:\[|\/\/anon)/;

/** Joins a recording with the symbols and instructions of its binaries. */
export async function perfProfile(
  { totals, binaries, lostRecords }: Recording,
  options: PerfOptions,
  warn: (message: string) => void,
): Promise<Profile> {
  function leaveOut(counts: Counts, path: string, reason: string): void {
    const [event, share] = largestShare(counts, totals);
    if (share < SMALLEST_PERCENTAGE) return;
    warn(`No functions for ${share.toFixed(1)}% of ${quote(event)}, in ${quote(path)}: ${reason}`);
  }

  if (lostRecords > 0) warn(`perf lost ${lostRecords} records, so the totals are too low`);
  const root = resolve(options.binaryRoot);
  // A build script may export CMAKE_OBJDUMP with nothing in it.
  const program = options.objdump || 'objdump';
  const functions: ProfileFunction[] = [];
  for (const binary of binaries.toSorted((a, b) => (a.path < b.path ? -1 : 1))) {
    const counts = sumOf(binary.samples.values());
    if (largestShare(counts, totals)[1] < SMALLEST_PERCENTAGE) continue;
    if (NOT_A_FILE.test(binary.path)) {
      leaveOut(counts, binary.path, 'it has no file to disassemble');
      continue;
    }
    // Resolving the recorded path on its own keeps any '..' inside the root.
    const path = join(root, resolve('/', binary.path));
    let elf: Elf;
    try {
      elf = openBinary(path, binary.buildId);
    } catch (error) {
      leaveOut(counts, path, reasonFor(error));
      continue;
    }
    const debugFile = findDebugFile(root, elf);
    const symbols = await readSymbols(objdumpOn(program, debugFile ?? path), !debugFile && elf.isDynamic);
    const found = await annotate(binary, elf, symbols, objdumpOn(program, path));
    leaveOut(found.outside, path, 'no symbol covers that code');
    for (const { name, counts: own, instructions } of found.functions) {
      functions.push({ name, counters: percentages(own, totals), instructions });
    }
  }
  return {
    counters: Object.fromEntries(totals),
    disassemblyFormat: 'raw',
    functions: withUniqueNames(functions),
  };
}

function largestShare(counts: Counts, totals: Counts): [event: string, percentage: number] {
  return Object.entries(percentages(counts, totals)).reduce((best, next) =>
    next[1] > best[1] ? next : best,
  );
}

/** Static functions can share a name. Numbers tell them apart, because addresses change from build to build. */
function withUniqueNames(functions: ProfileFunction[]): ProfileFunction[] {
  const taken = new Set<string>();
  return functions.map((fn) => {
    let { name } = fn;
    for (let number = 2; taken.has(name); number++) name = `${fn.name} #${number}`;
    taken.add(name);
    return { ...fn, name };
  });
}
