import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { FormatError } from '../../../src/formats/format-error.js';
import { checkJson, parseEnvelope, parseJson } from '../../../src/formats/syntax/json/read.js';
import { attempt, refusal, SEEDED } from '../support.js';

const nested = (depth: number): string => '['.repeat(depth) + ']'.repeat(depth);

describe('parseJson', () => {
  test('reads the numbers that Python writes, outside strings only', () => {
    expect(parseJson('[NaN, Infinity, -Infinity, 1e999, "NaN"]')).toEqual([
      NaN,
      Infinity,
      -Infinity,
      Infinity,
      'NaN',
    ]);
  });

  test.each([
    ['', 'line 1, column 1: found the end of the text'],
    ['<plist/>', "line 1, column 1: found '<plist/>'"],
    ['{\r\n "a": 1,\r\n}', "line 3, column 1: found '}'"],
    ['{"a": 007}', "column 7: found '007'"],
    ['{"a": True}', "found 'True'"],
    ['{"a" 1}', "expected ':'"],
    ['[1 2]', "expected ',' or ']'"],
    ['{} {}', 'column 4'],
    ['{"a": "C:\\work"}', "column 10: found '\\w'"],
    ['"a\nb"', "found '\\n' in a string"],
    ['["a', 'never closed'],
    ['{"a": 1,\n"\\u0061": 2}', "line 2, column 1: the key 'a' is repeated"],
    ['{"a": ["\\u0000"]}', 'a[0] has a NUL'],
    ['{"\\uD800": NaN}', 'lone surrogate'],
    ['"\udc00"', 'lone surrogate'],
  ])('refuses %j', (text, words) => {
    const { message } = refusal(() => parseJson(text));
    expect(message).toContain('JSON');
    expect(message).toContain(words);
  });

  test('accepts a surrogate pair, and an escaped backslash before u0000', () => {
    expect(parseJson('["\\ud83d\\ude00", "\\\\u0000"]')).toEqual(['😀', '\\u0000']);
  });

  test('allows 32 levels and no more', () => {
    expect(parseJson(nested(32))).toHaveLength(1);
    for (const depth of [33, 500_000])
      expect(refusal(() => parseJson(nested(depth))).message).toContain('32 levels');
    expect(parseEnvelope(nested(35))).toHaveLength(1);
  });

  test.each(['1', 'NaN'])('treats __proto__ as a key, beside %s', (number) => {
    const value = parseJson(`{"__proto__": {"x": ${number}}}`) as object;
    expect(Object.keys(value)).toEqual(['__proto__']);
    expect('x' in value).toBe(false);
  });

  test('agrees with JSON.parse, with and without a NaN', () => {
    fc.assert(
      fc.property(fc.json({ maxDepth: 5 }), (text) => {
        expect(parseJson(text)).toEqual(JSON.parse(text));
        expect(parseJson(`[NaN, ${text}]`)).toEqual([NaN, JSON.parse(text)]);
      }),
      SEEDED,
    );
  });

  test('accepts damaged text only where JSON.parse does', () => {
    const damage = fc.constantFrom(...'{}[]",:\\ 0-.e'.split(''), '');
    fc.assert(
      fc.property(fc.json({ maxDepth: 3 }), fc.nat(), damage, (json, place, character) => {
        const at = place % json.length;
        const text = json.slice(0, at) + character + json.slice(at + 1);
        const value = attempt(() => parseJson(text));
        if (!(value instanceof FormatError)) expect(value).toEqual(JSON.parse(text));
      }),
      SEEDED,
    );
  });
});

test('checkJson checks depth and text in values from elsewhere', () => {
  const bare = Object.assign(Object.create(null) as object, { a: { b: 'x\0' } });
  expect(refusal(() => checkJson(bare)).message).toContain('a.b');
  checkJson(JSON.parse(nested(32)));
  expect(refusal(() => checkJson(JSON.parse(nested(33)))).message).toContain('32 levels');
});
