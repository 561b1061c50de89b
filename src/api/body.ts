import { getHeapStatistics } from 'node:v8';
import { ApiError } from './errors.js';

/** A body past this waits for its turn, and a report past it is read in a process of its own. */
export const LARGE_BODY_BYTES = 2 ** 20;

/** A report that its service parses, as it may be too large for the main thread. */
export class UnreadReport {
  // Truly private, so that nothing which checks or prints a request's values walks through the bytes.
  readonly #bytes: Uint8Array;

  constructor(
    bytes: Uint8Array,
    /** The most bytes that it could have had. */
    readonly limit: number,
  ) {
    this.#bytes = bytes;
  }

  get bytes(): Uint8Array {
    return this.#bytes;
  }
}

/** The same memory, not a copy. */
export const bufferOf = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

// Roughly what each byte of JSON takes on the heap, once it is parsed and read as a report.
const HEAP_COSTS = new Uint16Array(256).fill(3);
for (const [character, cost] of Object.entries({ '{': 500, '[': 100, ':': 40, ',': 32 }))
  HEAP_COSTS[character.charCodeAt(0)] = cost;

/** Refuses text that might fill the main thread's heap when it is parsed, which would end the server. */
export function withinHeap(bytes: Uint8Array): Uint8Array {
  if (bytes.length <= LARGE_BODY_BYTES) return bytes;
  let cost = 0;
  for (let at = 0; at < bytes.length; at++) cost += HEAP_COSTS[bytes[at] ?? 0] ?? 0;
  // A third, as other large bodies may be in hand.
  const allowed = getHeapStatistics().heap_size_limit / 3;
  if (cost <= allowed) return bytes;
  throw new ApiError(
    413,
    `The body has too many values to read within the limit of ${Math.floor(allowed / 2 ** 20)} MiB of memory; ` +
      'send less at once, or check that it is valid JSON with each report in one piece',
  );
}
