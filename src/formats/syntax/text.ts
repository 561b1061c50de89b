import { Buffer, isUtf8 } from 'node:buffer';
import { FormatError, quote } from '../format-error.js';
import { placeOf } from '../messages.js';

const REMEDY = 'save it as UTF-8';
const LONE_SURROGATE = /\p{Cs}/u;

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Decodes UTF-8 or UTF-16 and drops the byte-order mark. Nothing is ever replaced or guessed at. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (isGzip(buffer)) throw new FormatError('Line 1 starts gzip data; expected UTF-8 or UTF-16 text');
  if (['fffe0000', '0000feff'].includes(buffer.toString('hex', 0, 4))) {
    throw new FormatError(`The text has a UTF-32 byte-order mark at line 1; ${REMEDY}`);
  }
  const order = utf16ByteOrder(buffer);
  const text = (order ? decodeUtf16(buffer, order) : decodeUtf8(buffer)).replace(/^\ufeff+/, '');
  const nul = text.indexOf('\0');
  if (nul >= 0) {
    throw new FormatError(
      `The text has a NUL character at ${placeOf(text, nul)}; expected UTF-8 or UTF-16 text without NUL`,
    );
  }
  return text;
}

/** Refuses the characters that PostgreSQL cannot store. */
export function checkText(text: string, where: string): void {
  if (isStorable(text)) return;
  const found = text.includes('\0') ? 'a NUL character' : 'a lone surrogate';
  throw new FormatError(`${where} has ${found} in ${quote(text)}, which cannot be stored; remove it`);
}

export function isStorable(text: string): boolean {
  return !text.includes('\0') && text.isWellFormed();
}

/** Counts code points, as people and PostgreSQL do. */
export function isLongerThan(text: string, characters: number): boolean {
  if (text.length <= characters) return false;
  return text.length > 2 * characters || Array.from(text).length > characters;
}

function utf16ByteOrder(buffer: Buffer): 'LE' | 'BE' | null {
  if (buffer[0] === 0xff && buffer[1] === 0xfe) return 'LE';
  if (buffer[0] === 0xfe && buffer[1] === 0xff) return 'BE';
  // Our formats are mostly ASCII, so UTF-16 shows as a zero in most pairs. A stray NUL in UTF-8 does not.
  const pairs = Math.min(buffer.length >> 1, 2048);
  let little = 0;
  let big = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (buffer[2 * pair] === 0) big++;
    if (buffer[2 * pair + 1] === 0) little++;
  }
  if (little > pairs / 2) return 'LE';
  return big > pairs / 2 ? 'BE' : null;
}

function decodeUtf16(buffer: Buffer, order: 'LE' | 'BE'): string {
  const pairs = buffer.subarray(0, buffer.length - (buffer.length % 2));
  const text = (order === 'LE' ? pairs : Buffer.from(pairs).swap16()).toString('utf16le');
  if (!text.isWellFormed()) {
    const place = placeOf(text, text.search(LONE_SURROGATE));
    throw new FormatError(`The UTF-16 text has a lone surrogate at ${place}; ${REMEDY}`);
  }
  if (pairs.length < buffer.length) {
    const place = placeOf(text, text.length);
    throw new FormatError(`The UTF-16 text ends in half a character at ${place}; ${REMEDY}`);
  }
  return text;
}

function decodeUtf8(buffer: Buffer): string {
  const text = buffer.toString('utf8');
  if (isUtf8(buffer)) return text;
  // Decoding put U+FFFD for the bad bytes, so the first of them is where encoding again differs.
  const repaired = Buffer.from(text);
  let at = 0;
  while (at < buffer.length - 1 && buffer[at] === repaired[at]) at++;
  const before = buffer.toString('utf8', 0, at);
  const byte = buffer.toString('hex', at, at + 1).toUpperCase();
  throw new FormatError(
    `The byte 0x${byte} at ${placeOf(before, before.length)} is not valid UTF-8. ` +
      `If the text is in a code page such as Windows-1252, ${REMEDY}`,
  );
}
