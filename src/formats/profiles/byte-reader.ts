import { Buffer, isUtf8 } from 'node:buffer';
import { FormatError, quote } from '../format-error.js';

const NEWLINE = 0x0a;
const LONGEST_STRING = 1024 * 1024;

/** Walks through bytes, and refuses to pass their end. */
export class ByteReader {
  position = 0;
  private readonly bytes: Buffer;
  private readonly name: string;

  constructor(bytes: Uint8Array, name: string) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.name = name;
  }

  seek(position: number): this {
    if (position > this.bytes.length) throw this.cutShort();
    this.position = position;
    return this;
  }

  byte(): number {
    const byte = this.bytes[this.position++];
    if (byte === undefined) throw this.cutShort();
    return byte;
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.skip(length), this.position);
  }

  /** An unsigned little-endian number. Past 2^53 it is rounded. */
  unsigned(length: number): number {
    let value = 0;
    for (let index = 0, scale = 1; index < length; index++, scale *= 256) value += this.byte() * scale;
    return value;
  }

  bigEndianDouble(): number {
    return this.bytes.readDoubleBE(this.skip(8));
  }

  /** An unsigned LEB128, as a bigint only where a number might not be exact. */
  leb128(): number | bigint {
    const start = this.position;
    let small = 0;
    for (let scale = 1; scale < 2 ** 49; scale *= 128) {
      const byte = this.byte();
      small += (byte & 0x7f) * scale;
      if (byte < 0x80) return small;
    }
    let large = BigInt(small);
    for (let shift = 49n; shift < 70n; shift += 7n) {
      const byte = this.byte();
      large |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return large;
    }
    throw new FormatError(`the number at byte ${start} of ${this.name} is longer than 10 bytes`);
  }

  string(length: number, encoding: 'utf8' | 'latin1' = 'utf8'): string {
    const start = this.skip(length);
    if (length > LONGEST_STRING) {
      throw new FormatError(`the string at byte ${start} of ${this.name} is longer than the limit of 1 MiB`);
    }
    const text = this.bytes.toString(encoding, start, this.position);
    // Bad bytes decode to U+FFFD, so most strings need no second look.
    return text.includes('\ufffd') ? strictUtf8(this.bytes.subarray(start, this.position)) : text;
  }

  line(encoding: 'utf8' | 'latin1' = 'utf8'): string {
    const end = this.bytes.indexOf(NEWLINE, this.position);
    if (end < 0) throw this.cutShort();
    const text = this.string(end - this.position, encoding);
    this.position++;
    return text;
  }

  private skip(length: number): number {
    const start = this.position;
    this.seek(start + length);
    return start;
  }

  private cutShort(): FormatError {
    return new FormatError(`${this.name} is cut short at ${this.bytes.length} bytes`);
  }
}

export function strictUtf8(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  if (!isUtf8(bytes)) throw new FormatError(`the string ${quote(text)} is not valid UTF-8`);
  return text;
}
