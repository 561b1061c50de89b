import { Buffer } from 'node:buffer';

const floatBits = new DataView(new ArrayBuffer(4));

/** Collects values in version 2's encoding. */
export class ByteWriter {
  length = 0;
  private buffer = Buffer.alloc(256);

  leb128(value: number | bigint): this {
    this.reserve(10);
    let rest = BigInt(value);
    for (; rest >= 0x80n; rest >>= 7n) this.buffer[this.length++] = Number(rest & 0x7fn) | 0x80;
    this.buffer[this.length++] = Number(rest);
    return this;
  }

  float(value: number): this {
    floatBits.setFloat32(0, value);
    return this.leb128(floatBits.getUint32(0));
  }

  /** The format has no escapes, so a newline inside the text becomes a space. */
  line(text: string): this {
    const line = `${oneLine(text)}\n`;
    this.reserve(Buffer.byteLength(line));
    this.length += this.buffer.write(line, this.length);
    return this;
  }

  bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    this.buffer = Buffer.concat([this.bytes()], 2 * (this.length + more));
  }
}

export function oneLine(text: string): string {
  return text.replaceAll('\n', ' ');
}
