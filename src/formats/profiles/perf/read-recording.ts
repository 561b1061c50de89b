import { FormatError } from '../../format-error.js';
import { within } from '../within.js';
import { addCount, type Counts } from './counts.js';
import { Events } from './events.js';
import { readHeader, type Header } from './header.js';
import { readHistory, timeOf } from './history.js';
import { recordsOf, RecordType } from './records.js';
import { Weights } from './weights.js';

export interface Recording {
  totals: Counts;
  binaries: SampledBinary[];
  lostRecords: number;
}

export interface SampledBinary {
  /** Or a name for code that is in no file, such as `[kernel]`, `[vdso]` or `//anon`. */
  path: string;
  buildId: string | undefined;
  /** By offset in the file, which is the same wherever the binary was loaded. */
  samples: Map<bigint, Counts>;
}

const CPU_MODE = 7;
const KERNEL_MODE = 1;
const USER_MODE = 2;

/** Sums the samples of a perf.data file. */
export function readRecording(bytes: Uint8Array): Recording {
  return within(
    () => 'Cannot read this perf.data file',
    () => sumSamples(readHeader(bytes)),
  );
}

function sumSamples(header: Header): Recording {
  const events = new Events(header);
  const { spaces, buildIds, lostRecords } = readHistory(header, events);
  const weights = new Weights(events);
  const totals: Counts = new Map();
  const binaries = new Map<string, SampledBinary>();

  function countsAt(path: string, offset: bigint): Counts {
    const binary: SampledBinary = binaries.get(path) ?? {
      path,
      buildId: buildIds.get(path),
      samples: new Map(),
    };
    const counts = binary.samples.get(offset) ?? new Map<string, number>();
    binaries.set(path, binary);
    binary.samples.set(offset, counts);
    return counts;
  }

  for (const record of recordsOf(header.data)) {
    if (record.type !== RecordType.SAMPLE) continue;
    const { fields } = record;
    const { sample } = events.ofSample(fields);
    const mode = record.misc & CPU_MODE;
    const address = fields.u64(sample.ip);
    const mapping =
      mode === USER_MODE && spaces.find(fields.u32(sample.pid), address, timeOf(record, events));
    const path = mapping ? mapping.path : mode === KERNEL_MODE ? '[kernel]' : '[unknown]';
    const offset = mapping ? address - mapping.start + mapping.fileOffset : 0n;
    for (const [event, weight] of weights.of(fields)) {
      if (weight === 0) continue;
      addCount(totals, event, weight);
      addCount(countsAt(path, offset), event, weight);
    }
  }
  if (totals.size === 0)
    throw new FormatError('it has no samples; record for longer, or at a higher frequency');
  return { totals, binaries: [...binaries.values()], lostRecords };
}
