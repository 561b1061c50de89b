import { FormatError } from '../../format-error.js';
import { MAX_COUNTERS, tooManyCounters } from '../profile-parts.js';
import type { Block } from './block.js';
import { eventNames } from './event-names.js';
import type { Header } from './header.js';
import { layoutOf, type Layout } from './layout.js';

export interface PerfEvent extends Layout {
  name: string;
  /** What a sample without a period of its own counts for. */
  period: number;
  readFormat: number;
  inherited: boolean;
}

const Flag = { INHERIT: 1 << 1, FREQUENCY: 1 << 10, SAMPLE_ID_ALL: 1 << 18 } as const;
const SMALLEST_ATTRIBUTE = 80;

/** The events of a recording, and which of them a record belongs to. */
export class Events {
  /** Whether every record has a time. */
  readonly timed: boolean;
  private readonly first: PerfEvent;
  private readonly single: boolean;
  private readonly byId = new Map<bigint, PerfEvent>();

  constructor(header: Header) {
    const attributes = splitAttributes(header);
    const names = eventNames(attributes, header.eventDescriptions);
    let idBytes = 0;
    const events = attributes.map((attribute, index) => {
      const event = readEvent(attribute, names[index] ?? '');
      const end = attribute.length;
      const ids = header.file.part(attribute.size(end - 16), attribute.size(end - 8), 'a list of sample IDs');
      idBytes += ids.length;
      if (idBytes > header.file.length) throw new FormatError('its lists of sample IDs overlap');
      for (let at = 0; at < ids.length; at += 8) this.byId.set(ids.u64(at), event);
      return event;
    });
    const [first] = events;
    if (!first) throw new FormatError('it has no events');
    this.first = first;
    this.single = events.length === 1;
    this.timed = events.every(({ trailer }) => trailer.time !== undefined);
    const alike = ({ sample, trailer }: PerfEvent): boolean =>
      sample.id !== undefined && sample.id === first.sample.id && trailer.id === first.trailer.id;
    if (!this.single && !events.every(alike)) {
      throw new FormatError('its samples do not say which event they belong to');
    }
  }

  withId(id: bigint): PerfEvent {
    // The records that perf makes up itself have the ID 0.
    const event = this.single || id === 0n ? this.first : this.byId.get(id);
    if (!event) throw new FormatError(`a record has the sample ID ${id}, which belongs to no event`);
    return event;
  }

  ofSample(record: Block): PerfEvent {
    const at = this.first.sample.id;
    return at === undefined ? this.first : this.withId(record.u64(at));
  }

  ofOther(record: Block): PerfEvent {
    const back = this.first.trailer.id;
    return back === undefined ? this.first : this.withId(record.u64(record.length - back));
  }
}

function splitAttributes({ attributes, attributeSize }: Header): Block[] {
  const count = attributes.length / attributeSize;
  if (attributeSize < SMALLEST_ATTRIBUTE || !Number.isInteger(count)) {
    throw new FormatError(`its list of events cannot be split into entries of ${attributeSize} bytes`);
  }
  if (count > MAX_COUNTERS) throw tooManyCounters();
  return Array.from({ length: count }, (_, index) => attributes.part(index * attributeSize, attributeSize));
}

function readEvent(attribute: Block, name: string): PerfEvent {
  const flags = attribute.u32(40);
  return {
    ...layoutOf(attribute.u32(24), (flags & Flag.SAMPLE_ID_ALL) !== 0),
    name,
    // The field holds either a period or a frequency, and a frequency says nothing of one sample's weight.
    period: flags & Flag.FREQUENCY ? 1 : attribute.size(16),
    readFormat: attribute.u32(32),
    inherited: (flags & Flag.INHERIT) !== 0,
  };
}
