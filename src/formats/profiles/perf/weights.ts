import type { Block } from './block.js';
import type { Events } from './events.js';

const Read = { TIME_ENABLED: 1, TIME_RUNNING: 2, ID: 4, GROUP: 8, LOST: 16 } as const;

/** Says how much of which events each sample stands for. It must see the samples in the file's order. */
export class Weights {
  private readonly events: Events;
  private readonly lastReadings = new Map<string, bigint>();

  constructor(events: Events) {
    this.events = events;
  }

  of(fields: Block): [event: string, weight: number][] {
    const { name, period, sample, readFormat, inherited } = this.events.ofSample(fields);
    if (sample.read === undefined || !(readFormat & Read.ID)) {
      return [[name, sample.period === undefined ? period : fields.size(sample.period)]];
    }
    // With the modifier S, a sample has running counts, which inherited events keep for each thread.
    const thread = inherited ? fields.u32(sample.pid + 4) : 0;
    return readings(fields, sample.read, readFormat).map(({ id, value }) => {
      const key = `${id} ${thread}`;
      const step = value - (this.lastReadings.get(key) ?? 0n);
      this.lastReadings.set(key, value);
      return [this.events.withId(id).name, Number(step < 0n ? value : step)];
    });
  }
}

function readings(fields: Block, at: number, format: number): { id: bigint; value: bigint }[] {
  const afterTimes = at + 8 + (format & Read.TIME_ENABLED ? 8 : 0) + (format & Read.TIME_RUNNING ? 8 : 0);
  if (!(format & Read.GROUP)) return [{ value: fields.u64(at), id: fields.u64(afterTimes) }];
  const size = format & Read.LOST ? 24 : 16;
  const members = fields.part(afterTimes, fields.size(at) * size);
  return Array.from({ length: members.length / size }, (_, index) => ({
    value: members.u64(index * size),
    id: members.u64(index * size + 8),
  }));
}
