import { Buffer } from 'node:buffer';
import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { FormatError } from '../../../formats/format-error.js';
import { readElf, type Elf } from '../../../formats/profiles/perf/elf.js';

/** Throws unless the file is an ELF binary and, as far as build IDs tell, the one that was recorded. */
export function openBinary(path: string, recordedId: string | undefined): Elf {
  const stats = statSync(path);
  // Opening a pipe or a device could wait for ever.
  if (!stats.isFile()) throw new FormatError('it is not a regular file');
  const file = openSync(path, 'r');
  try {
    const elf = readElf((offset, length) => {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(file, bytes, 0, length, Math.min(offset, stats.size)));
    });
    if (recordedId && elf.buildId && asPerfKeepsIt(recordedId) !== asPerfKeepsIt(elf.buildId)) {
      throw new FormatError('its build ID has changed since the recording');
    }
    return elf;
  } finally {
    closeSync(file);
  }
}

/** Distributions strip their libraries, and install the symbols under the build ID. */
export function findDebugFile(root: string, { buildId }: Elf): string | undefined {
  if (!buildId) return undefined;
  const path = join(root, 'usr/lib/debug/.build-id', buildId.slice(0, 2), `${buildId.slice(2)}.debug`);
  return existsSync(path) ? path : undefined;
}

function asPerfKeepsIt(buildId: string): string {
  return buildId.padEnd(40, '0').slice(0, 40);
}
