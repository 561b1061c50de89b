import { FormatError } from '../../format-error.js';

/** The bits of an event's `sample_type`. */
const Field = {
  IP: 1 << 0,
  TID: 1 << 1,
  TIME: 1 << 2,
  ADDR: 1 << 3,
  READ: 1 << 4,
  ID: 1 << 6,
  CPU: 1 << 7,
  PERIOD: 1 << 8,
  STREAM_ID: 1 << 9,
  IDENTIFIER: 1 << 16,
} as const;

type Name = keyof typeof Field;

// Call chains, stacks and registers vary in size, but all come after these.
const SAMPLE: Name[] = [
  'IDENTIFIER',
  'IP',
  'TID',
  'TIME',
  'ADDR',
  'ID',
  'STREAM_ID',
  'CPU',
  'PERIOD',
  'READ',
];
const TRAILER_BACKWARDS: Name[] = ['IDENTIFIER', 'CPU', 'STREAM_ID', 'ID', 'TIME', 'TID'];

/** Where an event's records have their fields, if they have them. */
export interface Layout {
  /** From the start of a sample. */
  sample: Record<'ip' | 'pid', number> & Record<'id' | 'time' | 'period' | 'read', number | undefined>;
  /** Back from the end of any other record. */
  trailer: Record<'id' | 'time', number | undefined>;
}

export function layoutOf(sampleType: number, hasTrailer: boolean): Layout {
  const sample = offsets(SAMPLE, sampleType);
  const trailer = offsets(TRAILER_BACKWARDS, hasTrailer ? sampleType : 0);
  if (sample.IP === undefined || sample.TID === undefined) {
    throw new FormatError("its samples have no address or no process; expected a file from 'perf record'");
  }
  return {
    sample: {
      ip: sample.IP,
      pid: sample.TID,
      id: sample.IDENTIFIER ?? sample.ID,
      time: sample.TIME,
      period: sample.PERIOD,
      read: sample.READ,
    },
    trailer: { id: trailer.IDENTIFIER ?? trailer.ID, time: trailer.TIME },
  };
}

function offsets(order: Name[], sampleType: number): Partial<Record<Name, number>> {
  const present = order.filter((name) => sampleType & Field[name]);
  return Object.fromEntries(present.map((name, index) => [name, 8 * (index + 1)]));
}
