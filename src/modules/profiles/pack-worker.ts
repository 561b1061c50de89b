// Runs in a worker thread, so that a large profile holds up no request.
import { deflateRawSync } from 'node:zlib';
import { digestOf } from '../../db/sha256.js';
import { FormatError } from '../../formats/format-error.js';
import { readProfile } from '../../formats/profiles/read-profile.js';

/** A profile as it is stored. Its functions are text and bytes, which pass between threads quickly. */
export interface PackedProfile {
  digest: string;
  counters: Record<string, number>;
  disassemblyFormat: string;
  /** JSON: each function's columns, and where in `instructions` its own are. */
  functions: string;
  instructions: Uint8Array;
}

export type PackResult = PackedProfile | { fault: string };

export default function packProfile(file: Uint8Array): PackResult {
  try {
    const { counters, disassemblyFormat, functions } = readProfile(file);
    const parts: Buffer[] = [];
    let offset = 0;
    const rows = functions.map(({ name, counters, instructions }, rank) => {
      // Copied, since a short result keeps all of zlib's buffer alive.
      const part = Buffer.from(deflateRawSync(JSON.stringify(instructions)));
      const row = { rank, name, counters, length: instructions.length, start: offset, size: part.length };
      parts.push(part);
      offset += part.length;
      return row;
    });
    const packed = { functions: JSON.stringify(rows), instructions: Buffer.concat(parts) };
    return { digest: digestOf(file), counters, disassemblyFormat, ...packed };
  } catch (error) {
    // An error loses its class on the way out of a thread.
    if (error instanceof FormatError) return { fault: error.message };
    throw error;
  }
}
