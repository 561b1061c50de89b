import { Buffer } from 'node:buffer';
import { deflateSync, inflateSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { FormatError } from '../../../src/formats/format-error.js';
import { readProfile } from '../../../src/formats/profiles/read-profile.js';
import { isStorable } from '../../../src/formats/syntax/text.js';
import { version1Profile } from '../../support/profiles.js';
import { attempt, SEEDED } from '../support.js';
import { VERSION_1_FILES, VERSION_2_FILE } from './fixtures.js';
import { messageFor, MIB, SECTIONS, version2File } from './support.js';

type Counters = Record<string, number>;

function fileOf(counters: Counters, byName: Record<string, Counters>): Buffer {
  const functions = Object.entries(byName).map(([name, own]) => ({ name, counters: own, instructions: [] }));
  return version1Profile({ counters, disassemblyFormat: 'raw', functions });
}

test('puts the hottest function first, by cycles or else by the largest total, and ties by name', () => {
  const functions = { d: { x: 9 }, c: { cycles: 1, y: 2 }, b: { cycles: 1 }, a: { cycles: 0.5, y: 1 } };
  const order = (totals: Counters): string[] =>
    readProfile(fileOf(totals, functions)).functions.map(({ name }) => name);
  expect(order({ x: 9, cycles: 1 })).toEqual(['b', 'c', 'a', 'd']);
  expect(order({ x: 1, y: 2 })).toEqual(['c', 'a', 'b', 'd']);
});

test('treats __proto__ as any other name', () => {
  const counters = { ['__proto__']: 3 };
  const profile = readProfile(fileOf(counters, { a: {}, ['__proto__']: counters }));
  expect(JSON.stringify(profile.counters)).toBe('{"__proto__":3}');
  expect(profile.functions.map(({ name }) => name)).toEqual(['__proto__', 'a']);
});

test('says what it found in place of a profile', () => {
  expect(messageFor(Buffer.alloc(0))).toContain('The file is empty');
  expect(messageFor(Buffer.from('{}'))).toContain('0x7b7d; expected a profile in the format of version 1 or');
});

describe('any bytes give a sound profile or a FormatError', () => {
  const noise = fc.uint8Array({ maxLength: 200, size: 'max' });
  const files = [...VERSION_1_FILES, VERSION_2_FILE];

  test.each<[string, fc.Arbitrary<Uint8Array>]>([
    ['random bytes', noise],
    ['a random pickle', noise.map((bytes) => deflateSync(bytes))],
    ['a random version 2 file', noise.map((bytes) => Uint8Array.of(2, ...bytes))],
    ['a damaged file', fc.oneof(...files.map(damaged))],
    ['a damaged version 2 file', damaged(VERSION_2_FILE)],
    [
      'a damaged pickle',
      fc
        .oneof(...VERSION_1_FILES.map((file) => damaged(inflateSync(file))))
        .map((bytes) => deflateSync(bytes)),
    ],
    [
      'a damaged section',
      fc.oneof(
        ...Object.entries(SECTIONS).map(([name, body]) =>
          damaged(body).map((bytes) => version2File({ [name]: bytes })),
        ),
      ),
    ],
  ])('%s', (_, file) => {
    fc.assert(fc.property(file, isHandled), { ...SEEDED, numRuns: 500 });
  });
});

function damaged(original: Uint8Array): fc.Arbitrary<Uint8Array> {
  const edit = fc.tuple(fc.noBias(fc.nat(original.length)), fc.nat(2), fc.uint8Array({ maxLength: 2 }));
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const bytes = Array.from(original);
    for (const [at, removed, added] of edits) bytes.splice(at, removed, ...added);
    return Uint8Array.from(bytes);
  });
}

function isHandled(bytes: Uint8Array): boolean {
  const result = attempt(() => readProfile(bytes, MIB));
  if (result instanceof FormatError) return isStorable(result.message);
  const names = new Set(result.functions.map(({ name }) => name));
  return names.size === result.functions.length && isSound(result);
}

function isSound(value: unknown): boolean {
  if (typeof value === 'string') return isStorable(value);
  if (typeof value === 'object' && value !== null) return Object.entries(value).flat().every(isSound);
  return Number.isFinite(value);
}
