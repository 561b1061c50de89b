import { Buffer } from 'node:buffer';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import type { Profile, ProfileFunction } from '../../../src/formats/profiles/profile.js';
import { readProfile } from '../../../src/formats/profiles/read-profile.js';
import { readSections } from '../../../src/formats/profiles/version-2-sections.js';
import { writeProfile } from '../../../src/formats/profiles/write-profile.js';
import { refusal, SEEDED } from '../support.js';
import { encode, float, MIB } from './support.js';

function profileOf(functions: Partial<ProfileFunction>[], counters = {}): Profile {
  const whole = functions.map((fn) => ({ name: 'f', counters: {}, instructions: [], ...fn }));
  return { counters, disassemblyFormat: 'raw', functions: whole };
}

test('what is written reads back the same', () => {
  const text = fc.string({ unit: 'grapheme', maxLength: 6 });
  const names = fc.subarray(['cycles', '__proto__', '10', '9', '\uff01', '😀']);
  const percent = fc.float({ min: 0, max: 100, noNaN: true });
  const counters = (keys: string[], value: fc.Arbitrary<number>): fc.Arbitrary<Record<string, number>> =>
    fc
      .tuple(...keys.map(() => value))
      .map((values) => Object.fromEntries(keys.map((key, at) => [key, values[at]!])));
  const address = fc
    .bigInt(0n, 2n ** 64n - 1n)
    .map((value) => (value < 2n ** 53n ? Number(value) : String(value)));
  const fn = names.chain((keys) =>
    fc.record({
      name: text,
      counters: counters(keys, percent),
      instructions: fc
        .array(fc.record({ address, counters: counters(keys, percent), text }), { maxLength: 5 })
        .map((rows) => rows.sort((a, b) => Number(BigInt(a.address) - BigInt(b.address)))),
    }),
  );
  const functions = fc.uniqueArray(fn, { selector: ({ name }) => name, maxLength: 4 });
  fc.assert(
    fc.property(
      functions,
      names.chain((keys) => counters(keys, fc.maxSafeNat())),
      (written, totals) => {
        const read = readProfile(writeProfile(profileOf(written, totals)));
        expect(read.counters).toEqual(totals);
        expect(written.map(({ name }) => read.functions.find((found) => found.name === name))).toEqual(
          written,
        );
      },
    ),
    { ...SEEDED, numRuns: 100 },
  );
});

test('pools texts, orders counters by name, and ends each function with a zero', () => {
  const row = (address: number, text: string) => ({ address, counters: { z: 1, a: 2 }, text });
  const counters = { z: 3, a: 4 };
  const file = writeProfile(
    profileOf([
      { name: 'g', counters, instructions: [row(9, 'ret')] },
      { name: 'f', counters, instructions: [row(4, 'nop'), row(6, 'ret')] },
    ]),
  );
  const { lineCounters, lineAddresses, lineText, textPool } = readSections(file, MIB);
  expect(lineCounters.take(10)).toEqual(encode(float(2), float(1)));
  expect(lineAddresses.take(3)).toEqual(encode(4, 2, 9));
  expect(lineText.take(5)).toEqual(encode(0, 4, 0, 4, 0));
  expect(textPool.take(8)).toEqual(Buffer.from('nop\nret\n'));
});

test('adapts what version 2 cannot hold as it is', () => {
  const instructions = [
    { address: 8, counters: { extra: 5 }, text: 'two\nlines' },
    { address: 4, counters: {}, text: '' },
  ];
  expect(readProfile(writeProfile(profileOf([{ name: 'a\nb', instructions }], { cycles: 1.75 })))).toEqual(
    profileOf(
      [
        {
          name: 'a b',
          counters: { extra: 0 },
          instructions: [
            { address: 4, counters: { extra: 0 }, text: '' },
            { address: 8, counters: { extra: 5 }, text: 'two lines' },
          ],
        },
      ],
      { cycles: 2 },
    ),
  );
});

test.each([
  ["the total of 'cycles' is -1", profileOf([], { cycles: -1 })],
  ["function 'f': counter 'x' is 1e+39", profileOf([{ counters: { x: 1e39 } }])],
  ["two functions would have the name 'a b'", profileOf([{ name: 'a b' }, { name: 'a\nb' }])],
])('refuses with %p', (words, profile) => {
  expect(refusal(() => writeProfile(profile)).message).toContain(words);
});
