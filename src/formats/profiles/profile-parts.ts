import { Buffer } from 'node:buffer';
import { FormatError, quote } from '../format-error.js';
import { checkText, isLongerThan } from '../syntax/text.js';
import { Budget } from './budget.js';
import type { Instruction, Profile } from './profile.js';

export const MAX_COUNTERS = 1000;
const LONGEST_COUNTER_NAME = 256;

// Roughly what each takes beyond its text, in memory or as JSON.
const FUNCTION_BYTES = 256;
const INSTRUCTION_BYTES = 64;
const COUNTER_BYTES = 16;

/**
 * Makes the parts of a profile for any format. It checks each, and counts it against the limit every time that it is
 * used, because a small file can refer to one large part many times.
 */
export class ProfileParts {
  readonly budget: Budget;
  private readonly counterSizes = new Map<string, number>();

  constructor(limit: number) {
    this.budget = new Budget(limit);
  }

  reserveFunctions(count: number): void {
    this.budget.spend(count * FUNCTION_BYTES);
  }

  reserveInstructions(count: number): void {
    this.budget.spend(count * INSTRUCTION_BYTES);
  }

  disassemblyFormat(name: string): Profile['disassemblyFormat'] {
    if (name === 'raw' || name === 'marked-up-disassembly') return name;
    throw new FormatError(
      `the disassembly format is ${quote(name)}; expected 'raw' or 'marked-up-disassembly'`,
    );
  }

  functionName(name: string): string {
    return this.text(name, 'the name');
  }

  instruction(address: number | bigint, counters: Record<string, number>, text: string): Instruction {
    if (address < 0 || address >= 2 ** 64 || !Number.isInteger(Number(address))) {
      throw new FormatError(`the address is ${address}; expected a whole number from 0 to 2^64 - 1`);
    }
    return {
      address: address > Number.MAX_SAFE_INTEGER ? BigInt(address).toString() : Number(address),
      counters,
      text: this.text(text, 'the text'),
    };
  }

  addCounter(counters: Record<string, number>, name: string, value: number): void {
    this.budget.spend(this.counterSizes.get(name) ?? this.newCounter(name));
    if (!Number.isFinite(value)) {
      throw new FormatError(`counter ${quote(name)} is ${value}; expected a finite number`);
    }
    if (Object.hasOwn(counters, name)) throw new FormatError(`counter ${quote(name)} is given twice`);
    if (name === '__proto__') {
      // Assigning to it would be ignored.
      Object.defineProperty(counters, name, { value, enumerable: true, writable: true, configurable: true });
    } else {
      counters[name] = value;
    }
  }

  private newCounter(name: string): number {
    if (this.counterSizes.size === MAX_COUNTERS) throw tooManyCounters();
    if (isLongerThan(name, LONGEST_COUNTER_NAME)) {
      throw new FormatError(
        `the name of counter ${quote(name)} is longer than the limit of ${LONGEST_COUNTER_NAME} characters`,
      );
    }
    checkText(name, 'a counter name');
    const size = COUNTER_BYTES + sizeAsJson(name);
    this.counterSizes.set(name, size);
    return size;
  }

  private text(text: string, where: string): string {
    this.budget.spend(sizeAsJson(text));
    checkText(text, where);
    return text;
  }
}

export function tooManyCounters(): FormatError {
  return new FormatError(`the profile has more than the limit of ${MAX_COUNTERS} counters`);
}

/** Escapes can make a text six times as long, and a profile is served as JSON. */
function sizeAsJson(text: string): number {
  return Buffer.byteLength(JSON.stringify(text));
}
