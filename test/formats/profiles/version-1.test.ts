import { expect, test } from '@jest/globals';
import { readProfile } from '../../../src/formats/profiles/read-profile.js';
import { pickled, SAMPLE_PROFILE, version1Profile } from '../../support/profiles.js';
import { PYTHON_PROFILE, VERSION_1_FILES } from './fixtures.js';
import { deflated, messageFor, MIB } from './support.js';

function withRow(row: unknown): Uint8Array {
  return deflated(`${pickled({ counters: {}, functions: { f: { counters: {}, data: [row] } } })}.`);
}

/** `shared` is reference 0 to the pickle of the functions' names and values. */
function sharing(shared: unknown, functions: string): Uint8Array {
  return deflated(`${pickled(shared)}p0\n0(Vcounters\n}Vfunctions\n(${functions}dd.`);
}

test.each([0, 1, 2, 3, 4, 5])("reads Python's protocol %d", (protocol) => {
  expect(readProfile(VERSION_1_FILES[protocol]!)).toEqual(PYTHON_PROFILE);
});

test('reads what the test helper writes', () => {
  for (const profile of [SAMPLE_PROFILE, PYTHON_PROFILE]) {
    expect(readProfile(version1Profile(profile))).toEqual(profile);
  }
});

test('reads a row that starts with its address, and takes raw as the default', () => {
  const { disassemblyFormat, functions } = readProfile(withRow([16, { cycles: 1 }, 'nop']));
  expect(disassemblyFormat).toBe('raw');
  expect(functions[0]!.instructions).toEqual([{ address: 16, counters: { cycles: 1 }, text: 'nop' }]);
});

test.each<[unknown, string]>([
  [null, 'the row is None; expected a list or tuple'],
  [[{}, 1], 'the row has a length of 2'],
  [[{}, '1', ''], "the address is '1'; expected a number"],
  [[{}, -1, ''], 'the address is -1'],
  [[{}, 1.5, ''], 'the address is 1.5'],
  [[{}, 2n ** 64n, ''], 'the address is 18446744073709551616'],
  [[{ c: [] }, 1, ''], "counter 'c' is a list"],
  [[{ c: 10n ** 309n }, 1, ''], "counter 'c' is Infinity"],
  [[{ 'c\0': 1 }, 1, ''], 'a counter name has a NUL'],
  [[{ ['c'.repeat(257)]: 1 }, 1, ''], 'the name of counter'],
  [[Object.fromEntries(Array.from({ length: 1001 }, (_, n) => [n, 0])), 1, ''], 'the profile has more than'],
  [[{}, 1, 'a\0'], 'the text has a NUL'],
  [[{}, 1, '\ud800'], 'the text has a lone surrogate'],
])('names the place of bad row %#', (row, message) => {
  expect(messageFor(withRow(row))).toContain(`version 1 profile: function 'f': instruction 1: ${message}`);
});

test.each([
  ['].', 'the pickle is a list; expected a dict'],
  ['(Vcounters\n}d.', "'functions' is missing"],
  ['(Vcounters\n(Vc\nFnan\ndd.', "counter 'c' is NaN"],
  ['(Vcounters\n}Vdisassembly-format\nVhtml\nd.', "the disassembly format is 'html'"],
  ['}p0\n(Vcounters\ng0\nu.', "counter 'counters' is a dict"],
])('refuses %j', (pickle, message) => {
  expect(messageFor(deflated(pickle))).toContain(message);
});

test('tells a stream that is cut short from a damaged one', () => {
  const file = version1Profile(SAMPLE_PROFILE);
  expect(messageFor(file.subarray(0, 40))).toContain('the zlib stream is cut short at 40 bytes');
  expect(messageFor(file.fill(0, file.length - 4))).toContain('the zlib stream is damaged');
});

test('refuses deep nesting without overflowing the stack', () => {
  expect(messageFor(deflated(`N${'\x85'.repeat(100_000)}.`))).toContain('the pickle is a tuple');
});

test('counts what is unpacked, and every use of what is shared, against the limit', () => {
  const many = Array.from({ length: 1000 }, (_, n) => `Vf${n}\ng0\n`).join('');
  const otherKeys = Object.fromEntries(Array.from({ length: 2000 }, (_, n) => [`k${n}`, null]));
  const files = [
    deflated('N'.repeat(MIB + 1)),
    sharing({ counters: {}, data: Array(1000).fill([{}, 0, '']) }, many),
    sharing({ counters: {}, data: [], ...otherKeys }, many),
    sharing([{}, 0, 'x'.repeat(2000)], `Vf\n(Vcounters\n}Vdata\n(${'g0\n'.repeat(1000)}ld`),
  ];
  for (const file of files) expect(messageFor(file, MIB)).toContain('more than the limit of 1 MiB');
});
