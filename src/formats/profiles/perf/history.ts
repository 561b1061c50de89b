import { AddressSpaces, type Change } from './address-spaces.js';
import type { Events } from './events.js';
import type { Header } from './header.js';
import { recordsOf, RecordType, type PerfRecord } from './records.js';

/** What the records other than samples say. */
export interface History {
  spaces: AddressSpaces;
  /** In hexadecimal, by path. */
  buildIds: Map<string, string>;
  lostRecords: number;
}

const Misc = {
  MMAP_DATA: 1 << 13,
  COMM_EXEC: 1 << 13,
  FORK_EXEC: 1 << 13,
  MMAP_BUILD_ID: 1 << 14,
  BUILD_ID_SIZE: 1 << 15,
} as const;
const LONGEST_BUILD_ID = 20;

export function readHistory(header: Header, events: Events): History {
  const buildIds = new Map<string, string>();
  for (const { misc, fields } of header.buildIds ? recordsOf(header.buildIds) : []) {
    buildIds.set(
      fields.string(36),
      fields.hex(12, misc & Misc.BUILD_ID_SIZE ? fields.u8(32) : LONGEST_BUILD_ID),
    );
  }
  const changes: Change[] = [];
  let lostRecords = 0;
  for (const record of recordsOf(header.data)) {
    const { type, misc, fields } = record;
    const change = readChange(record, events);
    if (change) changes.push(change);
    if (type === RecordType.LOST) lostRecords += fields.size(16);
    if (type === RecordType.MMAP2 && misc & Misc.MMAP_BUILD_ID) {
      buildIds.set(fields.string(72), fields.hex(44, fields.u8(40)));
    }
  }
  return { spaces: new AddressSpaces(changes), buildIds, lostRecords };
}

function readChange(record: PerfRecord, events: Events): Change | undefined {
  const { type, misc, fields } = record;
  if ((type === RecordType.MMAP || type === RecordType.MMAP2) && !(misc & Misc.MMAP_DATA)) {
    const time = timeOf(record, events);
    const start = fields.u64(16);
    const path = fields.string(type === RecordType.MMAP ? 40 : 72);
    const mapping = { time, start, end: start + fields.u64(24), fileOffset: fields.u64(32), path };
    return { kind: 'map', time, pid: fields.u32(8), mapping };
  }
  if (type === RecordType.COMM && misc & Misc.COMM_EXEC) {
    return { kind: 'exec', time: timeOf(record, events), pid: fields.u32(8) };
  }
  // A new thread has its process's own pid, and shares its memory.
  if (type === RecordType.FORK && fields.u32(8) !== fields.u32(12) && !(misc & Misc.FORK_EXEC)) {
    return { kind: 'fork', time: timeOf(record, events), pid: fields.u32(8), parent: fields.u32(12) };
  }
  return undefined;
}

/** In a file without times, a record's place stands in for one. */
export function timeOf({ type, at, fields }: PerfRecord, events: Events): bigint {
  if (!events.timed) return BigInt(at);
  if (type === RecordType.SAMPLE) return fields.u64(events.ofSample(fields).sample.time ?? 0);
  return fields.u64(fields.length - (events.ofOther(fields).trailer.time ?? 0));
}
