import { FormatError } from '../../format-error.js';
import type { Block } from './block.js';

export const RecordType = { MMAP: 1, LOST: 2, COMM: 3, FORK: 7, SAMPLE: 9, MMAP2: 10, AUXTRACE: 71 } as const;

export interface PerfRecord {
  type: number;
  misc: number;
  /** Its place in the section. */
  at: number;
  /** With its header. */
  fields: Block;
}

const HEADER_SIZE = 8;

export function* recordsOf(section: Block): Generator<PerfRecord> {
  for (let at = 0; at < section.length;) {
    const size = section.u16(at + 6);
    if (size < HEADER_SIZE) throw new FormatError(`a record has a size of ${size} bytes; expected 8 or more`);
    const record = {
      type: section.u32(at),
      misc: section.u16(at + 4),
      at,
      fields: section.part(at, size, 'a record'),
    };
    yield record;
    // A hardware trace follows its record, and is not counted in the size.
    at += size + (record.type === RecordType.AUXTRACE ? record.fields.size(8) : 0);
  }
}
