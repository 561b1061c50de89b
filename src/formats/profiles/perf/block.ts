import { Buffer } from 'node:buffer';
import { FormatError } from '../../format-error.js';

/** Little-endian fields at known offsets, in a part of a file whose end they may not pass. */
export class Block {
  readonly length: number;
  private readonly bytes: Buffer;
  private readonly name: string;
  private readonly start: number;

  private constructor(bytes: Buffer, name: string, start: number, length: number) {
    this.bytes = bytes;
    this.name = name;
    this.start = start;
    this.length = length;
  }

  static of(bytes: Uint8Array, name: string): Block {
    return new Block(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength), name, 0, bytes.length);
  }

  part(at: number, length: number, name = this.name): Block {
    return new Block(this.bytes, name, this.place(at, length), length);
  }

  u8(at: number): number {
    return this.bytes.readUInt8(this.place(at, 1));
  }

  u16(at: number): number {
    return this.bytes.readUInt16LE(this.place(at, 2));
  }

  u32(at: number): number {
    return this.bytes.readUInt32LE(this.place(at, 4));
  }

  u64(at: number): bigint {
    return this.bytes.readBigUInt64LE(this.place(at, 8));
  }

  /** A 64-bit size or count. Past 2^53 it is rounded. */
  size(at: number): number {
    return this.u32(at) + this.u32(at + 4) * 2 ** 32;
  }

  hex(at: number, length: number): string {
    const start = this.place(at, length);
    return this.bytes.toString('hex', start, start + length);
  }

  /** Up to a NUL, or else to the end. */
  string(at: number): string {
    const rest = this.bytes.subarray(this.place(at, 0), this.start + this.length);
    const end = rest.indexOf(0);
    return rest.toString('utf8', 0, end < 0 ? rest.length : end);
  }

  private place(at: number, length: number): number {
    if (at >= 0 && at + length <= this.length) return this.start + at;
    throw new FormatError(`${this.name} is cut short at byte ${this.start + this.length}`);
  }
}
