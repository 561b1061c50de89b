// The values that protocol 0 spells as a line of text.
import { Buffer } from 'node:buffer';
import { FormatError, quote } from '../../format-error.js';
import type { Budget } from '../budget.js';
import { strictUtf8 } from '../byte-reader.js';

const WHOLE = /^[-+]?\d{1,310}L?$/;
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const NOT_FINITE = new Map([
  ['nan', NaN],
  ['inf', Infinity],
  ['-inf', -Infinity],
]);
const SHORT_ESCAPES: Record<string, string> = {
  '\\': '\\',
  "'": "'",
  '"': '"',
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
// Escapes are slow to read and rare in real files, so a price bounds their number.
const ESCAPE_BYTES = 32;

export function parseWhole(line: string): number | bigint | boolean {
  if (line === '00' || line === '01') return line === '01';
  if (!WHOLE.test(line)) throw new FormatError(`${quote(line)} is not a whole number`);
  const digits = line.endsWith('L') ? line.slice(0, -1) : line;
  return Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits);
}

export function parseDecimal(line: string): number {
  const value = DECIMAL.test(line) ? Number(line) : NOT_FINITE.get(line);
  if (value === undefined) throw new FormatError(`${quote(line)} is not a number`);
  return value;
}

/** A Python 2 `str`: a quoted literal of bytes, which profiles fill with UTF-8. */
export function parseQuoted(line: string, budget: Budget): string {
  if (!/^(['"]).*\1$/s.test(line)) throw new FormatError(`the string ${quote(line)} is not in quotes`);
  const bytes = line.slice(1, -1).replace(/\\(x[\da-fA-F]{2}|[0-7]{1,3}|.)/gs, (escape, code: string) => {
    budget.spend(ESCAPE_BYTES);
    if (code === 'x') throw new FormatError(`the string ${quote(line)} has an incomplete \\x escape`);
    if (code.startsWith('x')) return String.fromCharCode(parseInt(code.slice(1), 16));
    if (/^[0-7]/.test(code)) return String.fromCharCode(parseInt(code, 8));
    return SHORT_ESCAPES[code] ?? escape;
  });
  return strictUtf8(Buffer.from(bytes, 'latin1'));
}

/** Python's `raw-unicode-escape`: Latin-1, in which only \u and \U mean anything. */
export function parseUnicode(line: string, budget: Budget): string {
  return line.replace(/\\(u[\da-fA-F]{4}|U[\da-fA-F]{8}|[\\uU])/g, (escape, code: string) => {
    budget.spend(ESCAPE_BYTES);
    if (code === '\\') return escape;
    const point = parseInt(code.slice(1), 16);
    if (point <= 0x10ffff) return String.fromCodePoint(point);
    throw new FormatError(`the string ${quote(line)} has the invalid escape ${escape}`);
  });
}
