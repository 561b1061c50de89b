import { Buffer } from 'node:buffer';
import { expect, test } from '@jest/globals';
import { readProfile } from '../../../src/formats/profiles/read-profile.js';
import { bzip2 } from './bzip2-writer.js';
import { BZIP2_BOMB, PYTHON_PROFILE, VERSION_2_FILE } from './fixtures.js';
import { encode, float, messageFor, MIB, SECTIONS, version2File, type Sections } from './support.js';

test('reads a file from Python', () => {
  expect(readProfile(VERSION_2_FILE)).toEqual(PYTHON_PROFILE);
});

test("takes an instruction's counters in name order, and keeps floats exact", () => {
  expect(readProfile(version2File()).functions[0]!.instructions).toEqual([
    { address: 4096, counters: { branches: 1, cycles: 2 }, text: 'nop' },
    { address: 4100, counters: { branches: 3, cycles: Math.fround(0.1) }, text: 'ret' },
  ]);
});

test('reads a profile without functions', () => {
  const none = encode();
  const empty = { lineCounters: none, lineAddresses: none, lineText: none, textPool: none };
  expect(readProfile(version2File({ ...empty, functions: encode(0) })).functions).toEqual([]);
});

test('refuses a file that is cut short anywhere', () => {
  for (let length = 1; length < VERSION_2_FILE.length; length++) {
    expect(messageFor(VERSION_2_FILE.subarray(0, length))).toContain(`cut short at ${length} bytes`);
  }
});

test.each<[string, Sections]>([
  ["the disassembly format is 'html'", { header: encode('html') }],
  ['the limit of 1000 counters', { counterNames: encode(2 ** 40) }],
  ['the totals: the counter with index 2 has no name', { totals: encode(1, 2, 0) }],
  ["counter 'cycles' is given twice", { totals: encode(2, 0, 1, 0, 1) }],
  ['longer than 10 bytes', { totals: encode(1, 0, 2n ** 70n) }],
  ["instruction 1: counter 'branches' is NaN", { lineCounters: encode(float(NaN)) }],
  ['expected a 32-bit float', { lineCounters: encode(2 ** 32) }],
  ["function 'f': instruction 2: section 5 (line addresses) is cut short", { lineAddresses: encode(1) }],
  ['the address is 18446744073709551616', { lineAddresses: encode(2n ** 64n - 1n, 1) }],
  ['section 7 (text pool) is cut short', { lineText: encode(99) }],
  ['not valid UTF-8', { textPool: Buffer.from('ret\n\xff\n', 'latin1') }],
  ['the name has a NUL', { functions: encode(1, 'a\0', 0, 0, 0, 0, 0) }],
  ["function 'f' is given twice", { functions: encode(2, 'f', 0, 0, 0, 0, 0, 'f', 0, 0, 0, 0, 0) }],
  ['the limit of 256 MiB', { functions: encode(2 ** 50) }],
  ['the limit of 256 MiB', { functions: encode(1, 'f', 2 ** 50) }],
])('says %j', (message, sections) => {
  expect(messageFor(version2File(sections))).toContain(message);
});

test('refuses bad bzip2, and a pool in another file', () => {
  const lineText = bzip2(SECTIONS.lineText).subarray(0, -6);
  expect(messageFor(version2File({}, { lineText }))).toContain('(line text): the bzip2 stream is cut short');
  expect(messageFor(version2File({}, { textPool: encode('ret') }))).toContain('the bzip2 stream is damaged');
  expect(messageFor(version2File({}, {}, 'pool.bin'))).toContain("another file, 'pool.bin'");
});

test('counts all sections, and every use of a pooled text, against the limit', () => {
  expect(messageFor(version2File({}, { textPool: BZIP2_BOMB }), 2 * MIB)).toContain('limit of 2 MiB');
  const zeros = Buffer.alloc(3000);
  expect(messageFor(version2File({ lineAddresses: zeros, lineText: zeros }), 5000)).toContain('5000 bytes');
  const functions = encode(1, 'f', 1000, 0, 0, 0, 0);
  const textPool = encode('x'.repeat(2000));
  const file = version2File({ lineAddresses: zeros, lineText: zeros, textPool, functions });
  expect(messageFor(file, MIB)).toContain('limit of 1 MiB');
  expect(readProfile(file, 4 * MIB).functions[0]!.instructions).toHaveLength(1000);
});
