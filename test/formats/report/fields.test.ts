import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import {
  readMachineName,
  readOrderPosition,
  readOrderValue,
  readTextMap,
} from '../../../src/formats/report/fields.js';
import { parseJson } from '../../../src/formats/syntax/json/read.js';
import { refusal, SEEDED } from '../support.js';

type JsonObject = Record<string, unknown>;
const parse = (text: string): JsonObject => parseJson(text) as JsonObject;

test('a machine name is trimmed, and limited in characters rather than UTF-16 units', () => {
  expect(readMachineName(' m1\n', 'name')).toBe('m1');
  expect(readMachineName('😀'.repeat(256), 'name')).toHaveLength(512);
  for (const value of [undefined, ' ', 7, 'x'.repeat(257), 'a\0']) {
    expect(refusal(() => readMachineName(value, 'machine.name')).message).toMatch(/^machine\.name /);
  }
});

describe('readOrderValue', () => {
  test.each(['12', '1.10', '2.0', '12345678901234567890', '1234e567'])('keeps the spelling %s', (number) => {
    expect(readOrderValue(parse(`{ "rev" : ${number} }`), 'rev', 'rev')).toBe(number);
  });

  test('finds the spelling at any depth, after look-alikes and a NaN', () => {
    const text =
      '{"a": "\\"rev\\": 1.1 \\\\", "b": [{"rev": 1.100, "x": NaN}, [], {"r\\u0065v": 1.10}], "rev": 1.1}';
    const { b } = parseJson(text) as { b: JsonObject[] };
    expect(readOrderValue(b[2] ?? {}, 'rev', 'rev')).toBe('1.10');
  });

  test('follows a value that was changed after parsing', () => {
    expect(readOrderValue(Object.assign(parse('{"rev": 1.10}'), { rev: 5 }), 'rev', 'rev')).toBe('5');
  });

  test.each([{}, { rev: '' }, { rev: true }, { rev: 2 ** 60 }, parse('{"rev": NaN}')])(
    'refuses %j',
    (object) => {
      expect(refusal(() => readOrderValue(object, 'rev', 'run.rev')).message).toMatch(/^run\.rev is/);
    },
  );

  test('does not take an inherited property for a value', () => {
    expect(refusal(() => readOrderValue({}, 'constructor', 'it')).message).toContain('missing');
  });
});

test('an order position is a whole number, or spells one', () => {
  expect([undefined, null, 0, ' 42\n'].map((value) => readOrderPosition(value, 'p'))).toEqual([
    null,
    null,
    0,
    42,
  ]);
  for (const value of [-1, 1.5, '', '1e3', true, '9007199254740993']) {
    expect(refusal(() => readOrderPosition(value, 'p')).message).toContain('whole number');
  }
});

describe('readTextMap', () => {
  test('keeps values as compact JSON text, with numbers as they were sent', () => {
    const object = parse(
      '{"name": 1, "v": 3.10, "on": true, "no": null, "o": { "a b": [ 1.0, "\\u00e9" ] }, "__proto__": "x"}',
    );
    expect(Object.entries(readTextMap(object, ['name']))).toEqual([
      ['v', '3.10'],
      ['on', 'true'],
      ['o', '{"a b":[1.0,"é"]}'],
      ['__proto__', 'x'],
    ]);
  });

  test('gives the same for an object and for its JSON, however that is indented', () => {
    fc.assert(
      fc.property(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 })), fc.nat(4), (object, indent) => {
        expect(readTextMap(parse(JSON.stringify(object, null, indent)))).toEqual(readTextMap(object));
      }),
      SEEDED,
    );
  });
});
