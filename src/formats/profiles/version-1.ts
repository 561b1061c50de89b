import { inflateSync } from 'node:zlib';
import { FormatError, quote } from '../format-error.js';
import { tooLarge } from './budget.js';
import { unpickle, type Collection, type Pickled } from './pickle/read.js';
import { ProfileParts } from './profile-parts.js';
import type { Instruction, Profile, ProfileFormat, ProfileFunction } from './profile.js';
import { within } from './within.js';

type Found = Pickled | undefined;

export const version1: ProfileFormat = {
  name: 'version 1',
  // A zlib header names the deflate method, and is a multiple of 31.
  recognises: ([method = 0, flags = 0]) => (method & 0x8f) === 8 && (method * 256 + flags) % 31 === 0,
  read: (bytes, limit) => readRoot(unpickle(inflate(bytes, limit), limit), new ProfileParts(limit)),
};

function inflate(bytes: Uint8Array, limit: number): Uint8Array {
  try {
    return inflateSync(bytes, { maxOutputLength: Math.max(limit, 1) });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(limit);
    if (code === 'Z_BUF_ERROR')
      throw new FormatError(`the zlib stream is cut short at ${bytes.length} bytes`);
    if (code?.startsWith('Z_')) throw new FormatError(`the zlib stream is damaged (${message})`);
    throw error;
  }
}

function readRoot(pickled: Pickled, parts: ProfileParts): Profile {
  const root = dict(pickled, 'the pickle');
  const counters = readCounters(field(root, 'counters', parts), parts);
  const format = string(field(root, 'disassembly-format', parts) ?? 'raw', "'disassembly-format'");
  const disassemblyFormat = parts.disassemblyFormat(format);
  const { items } = dict(field(root, 'functions', parts), "'functions'");
  parts.reserveFunctions(items.length / 2);
  // Every row is counted before any is made, so that functions that share their rows are refused early.
  const pending = Array.from({ length: items.length / 2 }, (_, index) => {
    const name = string(items[2 * index], `the name of function ${index + 1}`);
    return within(
      () => `function ${quote(name)}`,
      () => readHead(name, items[2 * index + 1], parts),
    );
  });
  const functions = pending.map(({ rows, ...head }) => ({
    ...head,
    instructions: rows.map((row, index) =>
      within(
        () => `function ${quote(head.name)}: instruction ${index + 1}`,
        () => readRow(row, parts),
      ),
    ),
  }));
  return { counters, disassemblyFormat, functions };
}

function readHead(
  name: string,
  value: Found,
  parts: ProfileParts,
): Omit<ProfileFunction, 'instructions'> & { rows: Pickled[] } {
  const fields = dict(value, 'its value');
  const rows = sequence(field(fields, 'data', parts), "'data'");
  parts.reserveInstructions(rows.length);
  const counters = readCounters(field(fields, 'counters', parts), parts);
  return { name: parts.functionName(name), counters, rows };
}

function readRow(row: Pickled, parts: ProfileParts): Instruction {
  const items = sequence(row, 'the row');
  if (items.length !== 3) {
    throw new FormatError(
      `the row has a length of ${items.length}; expected counters, an address and a text`,
    );
  }
  const [first, second, text] = items;
  // LNT writes the counters first, but its manual has the address first.
  const [counters, address] = isNumber(first) ? [second, first] : [first, second];
  if (!isNumber(address)) throw mistyped('the address', address, 'a number');
  return parts.instruction(address, readCounters(counters, parts), string(text, 'the text'));
}

function readCounters(value: Found, parts: ProfileParts): Record<string, number> {
  const { items } = dict(value, "'counters'");
  const counters: Record<string, number> = {};
  for (let index = 0; index < items.length; index += 2) {
    const name = string(items[index], 'a counter name');
    const count = items[index + 1];
    if (!isNumber(count)) throw mistyped(`counter ${quote(name)}`, count, 'a number');
    parts.addCounter(counters, name, Number(count));
  }
  return counters;
}

function field({ items }: Collection, key: string, parts: ProfileParts): Found {
  // The search has a price, or many functions could share one dict of endless other keys.
  parts.budget.spend(items.length);
  for (let index = items.length - 2; index >= 0; index -= 2) {
    if (items[index] === key) return items[index + 1];
  }
  return undefined;
}

function isNumber(value: Found): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

function string(value: Found, where: string): string {
  if (typeof value === 'string') return value;
  throw mistyped(where, value, 'a string');
}

function dict(value: Found, where: string): Collection {
  if (typeof value === 'object' && value?.kind === 'dict') return value;
  throw mistyped(where, value, 'a dict');
}

function sequence(value: Found, where: string): Pickled[] {
  if (typeof value === 'object' && (value?.kind === 'list' || value?.kind === 'tuple')) return value.items;
  throw mistyped(where, value, 'a list or tuple');
}

function mistyped(where: string, value: Found, expected: string): FormatError {
  return new FormatError(`${where} is ${describe(value)}; expected ${expected}`);
}

function describe(value: Found): string {
  if (value === undefined) return 'missing';
  if (value === null) return 'None';
  if (typeof value === 'object') return `a ${value.kind}`;
  return typeof value === 'string' ? quote(value) : String(value);
}
