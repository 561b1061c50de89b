import { Buffer } from 'node:buffer';
import { expect, test } from '@jest/globals';
import { unpickle, type Pickled } from '../../../src/formats/profiles/pickle/read.js';
import { refusal } from '../support.js';
import { MIB } from './support.js';

function load(pickle: string, limit = 64 * MIB): Pickled {
  return unpickle(Buffer.from(pickle, 'latin1'), limit);
}

test.each<[string, Pickled]>([
  ["S'\\xc3\\xa9\\303\\251 \\t\\\\n\\'\\q'\n.", "éé \t\\n'\\q"],
  ['S"it\'s"\n.', "it's"],
  ['U\x02\xc3\xa9.', 'é'],
  ['T\x02\0\0\0ab.', 'ab'],
  ['\x8d\x02\0\0\0\0\0\0\0ab.', 'ab'],
  ['U\x03\xef\xbf\xbd.', '\ufffd'],
  ['V\xe9\\u03bb\\ud83d\\ude00\\n\\\\u0041\n.', 'éλ😀\\n\\\\u0041'],
  ['I01\n.', true],
  ['I-7\n.', -7],
  ['L9007199254740993L\n.', 9007199254740993n],
  ['J\xfe\xff\xff\xff.', -2],
  ['\x8a\0.', 0],
  ['\x8b\x08\0\0\0\xff\xff\xff\xff\xff\xff\xff\xff.', -1n],
  ['F1e-05\n.', 0.00001],
  ['K\x01K\x020(N1(0.', 1],
  ['K\x012\x86.', { kind: 'tuple', items: [1, 1] }],
  ['\x8f(K\x01\x90.', { kind: 'set', items: [1] }],
  ['K\x05r\x09\0\0\x000j\x09\0\0\0.', 5],
])('reads %j', (pickle, value) => {
  expect(load(pickle)).toEqual(value);
});

test.each([...'cRbioPQ\x81\x82\x83\x84\x92\x93\x97\x98'])('refuses the opcode %j', (opcode) => {
  expect(refusal(() => load(`N${opcode}.`)).message).toMatch(/^pickle byte 1: the opcode \w+ names or calls/);
});

test.each([
  ['N', 'cut short'],
  ['.', 'a value is missing'],
  [']N(a.', 'a value is missing'],
  ['\xff.', '0xff is not a pickle opcode'],
  ['\x80\x06N.', 'the protocol is 6'],
  ['h\x01.', 'has no value'],
  ['Nr\xff\xff\xff\x7f.', 'out of range'],
  ['}Na.', 'not a list'],
  ['(Nd.', 'a key without a value'],
  ['t.', 'never began'],
  ['\x8d\xff\xff\xff\xff\xff\xff\xff\xff.', 'cut short'],
  ['\x8b\xff\xff\xff\x7f.', 'longer than 128 bytes'],
  ['U\x01\xe9.', 'not valid UTF-8'],
  ["S'\\xe9'\n.", 'not valid UTF-8'],
  ["S'\\x'\n.", 'incomplete'],
  ["S'a\n.", 'not in quotes'],
  ['V\\U00110000\n.', 'invalid escape'],
  ['I0x1\n.', 'not a whole number'],
  ['F\n.', 'not a number'],
])('refuses %j', (pickle, message) => {
  expect(refusal(() => load(pickle)).message).toContain(message);
});

test('limits what a few bytes can make', () => {
  expect(refusal(() => load(']'.repeat(100_000), MIB)).message).toContain('limit of 1 MiB');
  expect(refusal(() => load('('.repeat(2_000_001))).message).toContain('open at once');
  expect(refusal(() => load(`]${`(${'N'.repeat(1000)}e`.repeat(2001)}.`)).message).toContain('a list holds');
  expect(refusal(() => load(`V${'a'.repeat(MIB + 1)}\n.`)).message).toContain('the string at byte 1');
});
