import { FormatError, quote } from '../format-error.js';
import type { ByteReader } from './byte-reader.js';
import { inNameOrder } from './name-order.js';
import { MAX_COUNTERS, ProfileParts, tooManyCounters } from './profile-parts.js';
import type { Instruction, Profile, ProfileFormat } from './profile.js';
import { readSections, type Sections } from './version-2-sections.js';
import { within } from './within.js';

interface FunctionHead {
  name: string;
  length: number;
  countersAt: number;
  addressesAt: number;
  textAt: number;
  counters: Record<string, number>;
}

const floatBits = new DataView(new ArrayBuffer(4));

export const version2: ProfileFormat = {
  name: 'version 2',
  recognises: (bytes) => bytes[0] === 2,
  read: (bytes, limit) => new Version2Reader(readSections(bytes, limit), limit).read(),
};

class Version2Reader {
  private readonly sections: Sections;
  private readonly parts: ProfileParts;
  private readonly counterNames: string[];
  private readonly texts = new Map<number, string>();

  constructor(sections: Sections, limit: number) {
    this.sections = sections;
    this.parts = new ProfileParts(limit);
    const count = readNumber(sections.counterNames);
    if (count > MAX_COUNTERS) throw tooManyCounters();
    this.counterNames = Array.from({ length: count }, () => sections.counterNames.line());
  }

  read(): Profile {
    const { header, totals, functions } = this.sections;
    const disassemblyFormat = this.parts.disassemblyFormat(header.line());
    const counters = within(
      () => 'the totals',
      () => this.readCounters(totals, readNumber),
    );
    const count = readNumber(functions);
    this.parts.reserveFunctions(count);
    // Every instruction is counted before any is made, so that functions that overlap are refused early.
    const heads: FunctionHead[] = [];
    while (heads.length < count) {
      const name = functions.line();
      heads.push(inFunction(name, () => this.readHead(name)));
    }
    return {
      counters,
      disassemblyFormat,
      functions: heads.map((head) => ({
        name: head.name,
        counters: head.counters,
        instructions: inFunction(head.name, () => this.readInstructions(head)),
      })),
    };
  }

  private readHead(name: string): FunctionHead {
    const { functions } = this.sections;
    const length = readNumber(functions);
    this.parts.reserveInstructions(length);
    return {
      name: this.parts.functionName(name),
      length,
      countersAt: readNumber(functions),
      addressesAt: readNumber(functions),
      textAt: readNumber(functions),
      counters: this.readCounters(functions, readFloat),
    };
  }

  private readCounters(input: ByteReader, readValue: (input: ByteReader) => number): Record<string, number> {
    const counters: Record<string, number> = {};
    for (let left = readNumber(input); left > 0; left--) {
      const index = readNumber(input);
      const name = this.counterNames[index];
      if (name === undefined)
        throw new FormatError(`the counter with index ${index} has no name in section 2`);
      this.parts.addCounter(counters, name, readValue(input));
    }
    return counters;
  }

  private readInstructions(head: FunctionHead): Instruction[] {
    const values = this.sections.lineCounters.seek(head.countersAt);
    const steps = this.sections.lineAddresses.seek(head.addressesAt);
    const offsets = this.sections.lineText.seek(head.textAt);
    const names = inNameOrder(Object.keys(head.counters));
    const instructions: Instruction[] = [];
    let address = 0n;
    return within(
      () => `instruction ${instructions.length + 1}`,
      () => {
        while (instructions.length < head.length) {
          const counters: Record<string, number> = {};
          for (const name of names) this.parts.addCounter(counters, name, readFloat(values));
          address += BigInt(steps.leb128());
          instructions.push(this.parts.instruction(address, counters, this.textAt(readNumber(offsets))));
        }
        return instructions;
      },
    );
  }

  private textAt(offset: number): string {
    const known = this.texts.get(offset);
    if (known !== undefined) return known;
    const text = this.sections.textPool.seek(offset).line();
    this.texts.set(offset, text);
    return text;
  }
}

function inFunction<Result>(name: string, action: () => Result): Result {
  return within(() => `function ${quote(name)}`, action);
}

function readNumber(input: ByteReader): number {
  return Number(input.leb128());
}

function readFloat(input: ByteReader): number {
  const bits = readNumber(input);
  if (bits >= 2 ** 32) throw new FormatError(`a counter has the bits of ${bits}; expected a 32-bit float`);
  floatBits.setUint32(0, bits);
  return floatBits.getFloat32(0);
}
