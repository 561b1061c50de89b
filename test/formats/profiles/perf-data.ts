import { Buffer } from 'node:buffer';

type Whole = number | bigint;

export const Field = {
  IP: 1,
  TID: 2,
  TIME: 4,
  ADDR: 8,
  READ: 16,
  CALLCHAIN: 32,
  ID: 64,
  CPU: 128,
  PERIOD: 256,
  STREAM_ID: 512,
  IDENTIFIER: 65536,
};
export const USUAL_FIELDS = Field.IP | Field.TID | Field.TIME | Field.PERIOD;

export interface EventSpec {
  name?: string;
  fields?: number;
  /** Without one, the event is sampled at a frequency. */
  period?: number;
  readFormat?: number;
}

interface Origin {
  event?: number;
  pid?: number;
  time?: number;
}

const u64 = (...values: Whole[]): Buffer => Buffer.from(BigUint64Array.from(values, BigInt).buffer);
const u32 = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);
const text = (value: string): Buffer =>
  Buffer.concat([Buffer.from(value)], (Buffer.byteLength(value) | 7) + 1);

function record(type: number, misc: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([u32(type, misc + (body.length + 8) * 65536), body]);
}

/** Builds a perf.data file. Event number N has the sample ID 100 + N. */
export class PerfData {
  private readonly events: EventSpec[];
  private readonly records: Buffer[] = [];
  private readonly features = new Map<number, Buffer>();

  constructor(events: EventSpec[] = [{ name: 'cycles' }]) {
    this.events = events;
    const described = events.flatMap(({ name = '' }, index) => [
      this.attribute(index),
      u32(1, text(name).length),
      text(name),
      u64(100 + index),
    ]);
    if (events[0]?.name) this.feature(12, Buffer.concat([u32(events.length, 64), ...described]));
  }

  feature(bit: number, body: Buffer = Buffer.alloc(0)): this {
    this.features.set(bit, body);
    return this;
  }

  buildId(path: string, hex: string): this {
    return this.feature(2, record(0, 2, u32(0), Buffer.concat([Buffer.from(hex, 'hex')], 24), text(path)));
  }

  map(
    path: string,
    start: Whole,
    options: Origin & { offset?: number; old?: boolean; data?: boolean } = {},
  ): this {
    const { pid = 1, offset = 0, old, data } = options;
    const body = [u32(pid, pid), u64(start, 0x100000, offset), Buffer.alloc(old ? 0 : 32), text(path)];
    return this.other(old ? 1 : 10, data ? 0x2002 : 2, options, ...body);
  }

  fork(parent: number, pid: number, time: number): this {
    return this.other(7, 0, { pid, time }, u32(pid, parent, pid, parent), u64(time));
  }

  comm(pid: number, time: number, exec: boolean): this {
    return this.other(3, exec ? 0x2000 : 0, { pid, time }, u32(pid, pid), text('name'));
  }

  lost(count: number): this {
    return this.other(2, 0, {}, u64(100, count));
  }

  sample(ip: Whole, period: number, options: Origin & { kernel?: boolean; read?: number[] } = {}): this {
    const values = {
      IP: u64(ip),
      ADDR: u64(9),
      PERIOD: u64(period),
      READ: u64(...(options.read ?? [])),
      CALLCHAIN: u64(2, ip, 77),
    };
    const fields = this.fields(
      'IDENTIFIER IP TID TIME ADDR ID STREAM_ID CPU PERIOD READ CALLCHAIN',
      options,
      values,
    );
    this.records.push(record(9, options.kernel ? 1 : 2, ...fields));
    return this;
  }

  bytes(): Buffer {
    const ids = u64(...this.events.map((_, index) => 100 + index));
    const attributes = Buffer.concat(
      this.events.flatMap((_, index) => [this.attribute(index), u64(104 + 8 * index, 8)]),
    );
    const data = Buffer.concat(this.records);
    const dataAt = 104 + ids.length + attributes.length;
    const features = [...this.features].sort(([a], [b]) => a - b);
    let end = dataAt + data.length + 16 * features.length;
    const table = features.map(([, { length }]) => u64((end += length) - length, length));
    const bits = features.reduce((sum, [bit]) => sum + 2 ** bit, 0);
    const header = u64(
      104,
      80,
      104 + ids.length,
      attributes.length,
      dataAt,
      data.length,
      0,
      0,
      bits,
      0,
      0,
      0,
    );
    return Buffer.concat([
      Buffer.from('PERFILE2'),
      header,
      ids,
      attributes,
      data,
      ...table,
      ...features.map(([, body]) => body),
    ]);
  }

  private attribute(index: number): Buffer {
    const { fields = USUAL_FIELDS, period, readFormat = 0 } = this.events[index]!;
    const flags = (1 << 18) | (period ? 0 : 1 << 10);
    return Buffer.concat([u32(0, 64), u64(index, period ?? 4000, fields, readFormat, flags, 0, 0)]);
  }

  private other(type: number, misc: number, origin: Origin, ...body: Buffer[]): this {
    this.records.push(
      record(type, misc, ...body, ...this.fields('TID TIME ID STREAM_ID CPU IDENTIFIER', origin)),
    );
    return this;
  }

  private fields(order: string, { event = 0, pid = 1, time = 0 }: Origin, more = {}): Buffer[] {
    const id = u64(100 + event);
    const values: Record<string, Buffer> = {
      IDENTIFIER: id,
      ID: id,
      TID: u32(pid, pid),
      TIME: u64(time),
      STREAM_ID: u64(5),
      CPU: u64(3),
      ...more,
    };
    const present = this.events[event]?.fields ?? USUAL_FIELDS;
    return order
      .split(' ')
      .flatMap((name) => (present & Field[name as keyof typeof Field] ? [values[name]!] : []));
  }
}
