import { Buffer } from 'node:buffer';
import { deflateSync } from 'node:zlib';
import { readProfile } from '../../../src/formats/profiles/read-profile.js';
import { refusal } from '../support.js';
import { bzip2 } from './bzip2-writer.js';

export const MIB = 1024 * 1024;

export function messageFor(bytes: Uint8Array, limit?: number): string {
  return refusal(() => readProfile(bytes, limit)).message;
}

/** A version 1 file of a pickle that is written as one character for each byte. */
export function deflated(pickle: string): Buffer {
  return deflateSync(Buffer.from(pickle, 'latin1'));
}

/** Version 2's encoding: numbers as LEB128, and strings as lines. */
export function encode(...values: (number | bigint | string)[]): Buffer {
  return Buffer.concat(
    values.map((value) =>
      typeof value === 'string' ? Buffer.from(`${value}\n`) : Buffer.from(leb128(BigInt(value))),
    ),
  );
}

function leb128(value: bigint): number[] {
  return value < 128n ? [Number(value)] : [Number(value & 127n) | 128, ...leb128(value >> 7n)];
}

export function float(value: number): number {
  return new Uint32Array(Float32Array.of(value).buffer)[0]!;
}

/** Unpacked, and in the file's order. */
export const SECTIONS = {
  header: encode('raw'),
  counterNames: encode(2, 'cycles', 'branches'),
  totals: encode(2, 0, 900, 1, 70),
  lineCounters: encode(float(1), float(2), float(3), float(0.1)),
  lineAddresses: encode(4096, 4),
  lineText: encode(4, 0, 0),
  textPool: encode('ret', 'nop'),
  functions: encode(1, 'f', 2, 0, 0, 0, 2, 0, float(50), 1, float(25)),
};

export type Sections = Partial<Record<keyof typeof SECTIONS, Uint8Array>>;

/** A file of SECTIONS with some replaced, either before or after they are `packed`. */
export function version2File(changes: Sections = {}, packed: Sections = {}, poolFile = ''): Buffer {
  const bodies = Object.entries({ ...SECTIONS, ...changes }).map(
    ([name, body], index) =>
      packed[name as keyof Sections] ?? (index >= 3 && index <= 6 ? bzip2(body) : body),
  );
  let end = 0;
  const headers = bodies.map(({ length }, index) => {
    end += length;
    return encode(end - length, length, ...(index === 6 ? [poolFile] : []));
  });
  return Buffer.concat([encode(2), ...headers, ...bodies]);
}
