import { FormatError } from '../../format-error.js';
import { Block } from './block.js';

export interface Elf {
  segments: Segment[];
  isDynamic: boolean;
  buildId: string | undefined;
}

interface Segment {
  type: number;
  offset: bigint;
  address: bigint;
  size: bigint;
}

/** Gives fewer bytes at the end of the file. */
export type ReadAt = (offset: number, length: number) => Uint8Array;

const MAGIC = '7f454c46';
const SegmentType = { LOAD: 1, DYNAMIC: 2, NOTE: 4 } as const;
const BUILD_ID_NOTE = 3;
const LONGEST_NOTES = 65536;

/** Reads the program headers and notes only, as a binary can take gigabytes. */
export function readElf(read: ReadAt): Elf {
  const header = Block.of(read(0, 64), 'its ELF header');
  if (header.length < 6 || header.hex(0, 4) !== MAGIC || header.u8(5) !== 1) {
    throw new FormatError('it is not a little-endian ELF file');
  }
  const wide = header.u8(4) === 2;
  const size = wide ? 56 : 32;
  const count = header.u16(wide ? 56 : 44);
  const table = Block.of(read(wide ? header.size(32) : header.u32(28), count * size), 'its list of segments');
  const segments = Array.from({ length: count }, (_, index) =>
    readSegment(table.part(index * size, size), wide),
  );
  const ofType = (wanted: number): Segment[] => segments.filter(({ type }) => type === wanted);
  return {
    segments: ofType(SegmentType.LOAD),
    isDynamic: ofType(SegmentType.DYNAMIC).length > 0,
    buildId: ofType(SegmentType.NOTE)
      .map((notes) => findBuildId(read(Number(notes.offset), Math.min(Number(notes.size), LONGEST_NOTES))))
      .find((id) => id !== undefined),
  };
}

/** The address that symbols and disassembly use for a place in the file, position-independent or not. */
export function addressOf({ segments }: Elf, place: bigint): bigint | undefined {
  const segment = segments.find(({ offset, size }) => offset <= place && place < offset + size);
  return segment && segment.address + place - segment.offset;
}

function readSegment(entry: Block, wide: boolean): Segment {
  const word = (index: number): bigint => (wide ? entry.u64(8 * index) : BigInt(entry.u32(4 * index)));
  return { type: entry.u32(0), offset: word(1), address: word(2), size: word(4) };
}

function findBuildId(bytes: Uint8Array): string | undefined {
  const notes = Block.of(bytes, 'a note');
  const padded = (length: number): number => 4 * Math.ceil(length / 4);
  for (let at = 0; at + 12 <= notes.length;) {
    const valueAt = at + 12 + padded(notes.u32(at));
    const length = notes.u32(at + 4);
    if (notes.u32(at + 8) === BUILD_ID_NOTE && notes.string(at + 12) === 'GNU')
      return notes.hex(valueAt, length);
    at = valueAt + padded(length);
  }
  return undefined;
}
