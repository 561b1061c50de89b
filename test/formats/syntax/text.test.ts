import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { quote } from '../../../src/formats/format-error.js';
import { checkText, decodeText, isGzip } from '../../../src/formats/syntax/text.js';
import { attempt, refusal, SEEDED } from '../support.js';

const TEXT = '{"name": "größe/日本 😀"}\r\n';
const utf16le = (text: string): Buffer => Buffer.from(text, 'utf16le');

describe('decodeText', () => {
  test.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
    ['UTF-16 LE', utf16le(TEXT)],
    ['UTF-16 LE with a mark', utf16le(`\ufeff${TEXT}`)],
    ['UTF-16 BE', utf16le(TEXT).swap16()],
    ['UTF-16 BE with a mark', utf16le(`\ufeff${TEXT}`).swap16()],
    ['a view into a larger buffer', Buffer.from(`xyz${TEXT}`).subarray(3)],
  ])('reads %s and leaves the bytes alone', (_, bytes) => {
    const before = Buffer.from(bytes);
    expect(decodeText(bytes)).toBe(TEXT);
    expect(bytes.equals(before)).toBe(true);
  });

  test.each([
    ['Latin-1', Buffer.from('a\r\nb\rgröße', 'latin1'), '0xF6 at line 3, column 3'],
    ['a bad byte after a real U+FFFD', Buffer.from([0xef, 0xbf, 0xbd, 0x0a, 0x80]), '0x80 at line 2'],
    ['NUL', Buffer.from('a\0bc'), 'NUL character at line 1, column 2'],
    ['UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), 'UTF-32'],
    ['a lone surrogate', utf16le('\ufeffa\n\ud800b'), 'lone surrogate at line 2'],
    ['UTF-16 cut short', utf16le('\ufeffabc').subarray(0, 7), 'half a character'],
    ['gzip', gzipSync('a'), 'gzip'],
  ])('refuses %s by name', (_, bytes, words) => {
    const { message } = refusal(() => decodeText(bytes));
    expect(message).toContain(words);
    expect(message).toContain('UTF-8');
  });

  test('gives storable text or a FormatError for any bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 8 }), (bytes) => {
        const text = attempt(() => decodeText(bytes));
        if (typeof text === 'string') checkText(text, 'The text');
      }),
      SEEDED,
    );
  });
});

test('isGzip goes by the magic number', () => {
  expect([gzipSync(''), Buffer.from('{}'), Buffer.alloc(0)].map(isGzip)).toEqual([true, false, false]);
});

test('checkText refuses what PostgreSQL cannot store', () => {
  expect(refusal(() => checkText('a\0', 'The tag')).message).toMatch(/^The tag has a NUL/);
  expect(refusal(() => checkText('\udc00', 'The tag')).message).toContain('lone surrogate');
});

test('quote escapes what cannot be seen, and keeps both ends of a long value', () => {
  expect(quote('a\n\0\u00a0"é"😀')).toBe(`'a\\n\\u0000\\u00a0"é"😀'`);
  const long = quote(`a${'😀'.repeat(5000)}z`);
  expect(long).toMatch(/^'a.{1,200}z'$/);
  checkText(long, 'The quotation');
});
