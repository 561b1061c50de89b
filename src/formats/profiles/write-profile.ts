import { Buffer } from 'node:buffer';
import { FormatError, quote } from '../format-error.js';
import { ByteWriter, oneLine } from './byte-writer.js';
import { bzip } from './bzip2-compress.js';
import { inNameOrder } from './name-order.js';
import type { Profile, ProfileFunction } from './profile.js';
import { within } from './within.js';

const VERSION = 2;

/** Makes a version 2 file, or throws a FormatError for a profile that the format cannot hold. */
export function writeProfile(profile: Profile): Buffer {
  return within(
    () => 'Cannot write a version 2 profile',
    () => new Version2Writer(profile).write(),
  );
}

class Version2Writer {
  private readonly profile: Profile;
  private readonly counterNames: string[];
  private readonly lineCounters = new ByteWriter();
  private readonly lineAddresses = new ByteWriter();
  private readonly lineText = new ByteWriter();
  private readonly textPool = new ByteWriter();
  private readonly functions = new ByteWriter();
  private readonly textOffsets = new Map<string, number>();

  constructor(profile: Profile) {
    this.profile = profile;
    const names = new Set([...Object.keys(profile.counters), ...profile.functions.flatMap(countersOf)]);
    this.counterNames = inWrittenOrder([...names], (name) => name, 'counters');
  }

  write(): Buffer {
    const { disassemblyFormat, functions } = this.profile;
    const names = new ByteWriter().leb128(this.counterNames.length);
    for (const name of this.counterNames) names.line(name);
    this.functions.leb128(functions.length);
    for (const fn of inWrittenOrder(functions, ({ name }) => name, 'functions')) {
      within(
        () => `function ${quote(fn.name)}`,
        () => {
          this.addFunction(fn);
        },
      );
    }
    const textPool = bzip(this.textPool.bytes());
    const sections = [
      new ByteWriter().line(disassemblyFormat).bytes(),
      names.bytes(),
      this.totals(),
      bzip(this.lineCounters.bytes()),
      bzip(this.lineAddresses.bytes()),
      bzip(this.lineText.bytes()),
      textPool,
      this.functions.bytes(),
    ];
    const head = new ByteWriter().leb128(VERSION);
    let offset = 0;
    for (const section of sections) {
      head.leb128(offset).leb128(section.length);
      // An empty file name says that the pool is in this file.
      if (section === textPool) head.line('');
      offset += section.length;
    }
    return Buffer.concat([head.bytes(), ...sections]);
  }

  private totals(): Buffer {
    const totals = new Map(Object.entries(this.profile.counters));
    const section = new ByteWriter().leb128(totals.size);
    for (const [index, name] of this.counterNames.entries()) {
      const total = totals.get(name);
      if (total === undefined) continue;
      if (total < 0 || total > 2 ** 64) {
        throw new FormatError(`the total of ${quote(name)} is ${total}; expected a number from 0 to 2^64`);
      }
      section.leb128(index).leb128(Math.round(total));
    }
    return section.bytes();
  }

  private addFunction(fn: ProfileFunction): void {
    const names = inWrittenOrder(countersOf(fn), (name) => name, 'counters');
    this.functions.line(fn.name).leb128(fn.instructions.length);
    for (const { length } of [this.lineCounters, this.lineAddresses, this.lineText])
      this.functions.leb128(length);
    this.functions.leb128(names.length);
    for (const name of names) {
      this.functions.leb128(this.counterNames.indexOf(name)).float(percentage(fn.counters, name));
    }
    // A step cannot be negative, so only this order keeps every address.
    const rows = fn.instructions
      .map((row) => ({ ...row, address: BigInt(row.address) }))
      .sort((a, b) => Number(a.address - b.address));
    let previous = 0n;
    for (const { address, counters, text } of rows) {
      for (const name of names) this.lineCounters.float(percentage(counters, name));
      this.lineAddresses.leb128(address - previous);
      this.lineText.leb128(this.textOffset(text));
      previous = address;
    }
    this.lineText.leb128(0);
  }

  private textOffset(text: string): number {
    const known = this.textOffsets.get(text);
    if (known !== undefined) return known;
    const offset = this.textPool.length;
    this.textPool.line(text);
    this.textOffsets.set(text, offset);
    return offset;
  }
}

/** An instruction can only have its function's counters, so the function takes on any that it lacks. */
function countersOf({ counters, instructions }: ProfileFunction): string[] {
  const names = new Set(Object.keys(counters));
  for (const row of instructions) for (const name of Object.keys(row.counters)) names.add(name);
  return [...names];
}

function inWrittenOrder<Item>(items: Item[], nameOf: (item: Item) => string, kind: string): Item[] {
  const byName = new Map<string, Item>();
  for (const item of items) {
    const name = oneLine(nameOf(item));
    if (byName.has(name)) throw new FormatError(`two ${kind} would have the name ${quote(name)}`);
    byName.set(name, item);
  }
  return inNameOrder([...byName.keys()]).flatMap((name) => byName.get(name) ?? []);
}

function percentage(counters: Record<string, number>, name: string): number {
  const value = Object.hasOwn(counters, name) ? (counters[name] ?? 0) : 0;
  if (Number.isFinite(Math.fround(value))) return value;
  throw new FormatError(`counter ${quote(name)} is ${value}; expected a number that fits a 32-bit float`);
}
