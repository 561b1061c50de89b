import { Buffer } from 'node:buffer';

type Write = (value: number, width: number) => void;

/** A valid bzip2 stream of a small input, with no effort to be short. It lets tests damage what is inside one. */
export function bzip2(input: Uint8Array): Buffer {
  let bits = '';
  const write: Write = (value, width) => (bits += value.toString(2).padStart(width, '0'));
  if (input.length > 0) writeBlock(input, write);
  write(0x177245385090, 48);
  write(checksum(input), 32);
  const bytes = bits.match(/.{1,8}/g)!.map((byte) => parseInt(byte.padEnd(8, '0'), 2));
  return Buffer.concat([Buffer.from('BZh1'), Buffer.from(bytes)]);
}

function writeBlock(input: Uint8Array, write: Write): void {
  const text = Buffer.from(input)
    .toString('latin1')
    .replace(/(.)\1{3,254}/gs, (run) => run.slice(0, 4) + String.fromCharCode(run.length - 4));
  const rotations = Array.from(text, (_, at) => text.slice(at) + text.slice(0, at)).sort();
  const symbols = moveToFront(rotations.map((rotation) => rotation.charCodeAt(text.length - 1)));
  const groups = Math.ceil(symbols.length / 50);
  write(0x314159265359, 48);
  write(checksum(input), 32);
  write(rotations.indexOf(text), 25);
  // Every byte is declared to be in use, and both code tables give each symbol its own number in 9 bits.
  for (let row = 0; row < 17; row++) write(0xffff, 16);
  write(2, 3);
  write(groups, 15);
  write(0, groups);
  for (let table = 0; table < 2; table++) {
    write(9, 5);
    write(0, 258);
  }
  for (const symbol of symbols) write(symbol, 9);
}

function moveToFront(bytes: number[]): number[] {
  const recent = Array.from({ length: 256 }, (_, byte) => byte);
  const symbols: number[] = [];
  let repeats = 0;
  const endRun = (): void => {
    for (; repeats > 0; repeats = (repeats - 1) >> 1) symbols.push((repeats - 1) & 1);
  };
  for (const byte of bytes) {
    const rank = recent.indexOf(byte);
    if (rank === 0) {
      repeats++;
      continue;
    }
    endRun();
    symbols.push(rank + 1);
    recent.unshift(...recent.splice(rank, 1));
  }
  endRun();
  return [...symbols, 257];
}

function checksum(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return ~crc >>> 0;
}
