import { Buffer } from 'node:buffer';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { readRecording } from '../../../src/formats/profiles/perf/read-recording.js';
import { attempt, refusal, SEEDED } from '../support.js';
import { Field, PerfData, USUAL_FIELDS } from './perf-data.js';

const WITH_ID = USUAL_FIELDS | Field.ID;

function places(file: PerfData): Record<string, Record<string, number>> {
  return Object.fromEntries(
    readRecording(file.bytes()).binaries.flatMap(({ path, samples }) =>
      [...samples].map(([offset, counts]) => [`${path}+${offset}`, Object.fromEntries(counts)]),
    ),
  );
}

const totals = (file: PerfData): object => Object.fromEntries(readRecording(file.bytes()).totals);

test('sums periods by offset in the file, wherever it is mapped', () => {
  const file = new PerfData()
    .map('/a', 0xffff00000000000n, { offset: 4096 })
    .map('/a', 1000, { pid: 2, offset: 4096, old: true })
    .map('/data', 1000, { pid: 2, data: true })
    .sample(0xffff00000000001n, 5)
    .sample(1001, 6, { pid: 2 })
    .sample(1001, 7, { pid: 2, kernel: true })
    .sample(1001, 8);
  expect(places(file)).toEqual({
    '/a+4097': { cycles: 11 },
    '[kernel]+0': { cycles: 7 },
    '[unknown]+0': { cycles: 8 },
  });
  expect(totals(file)).toEqual({ cycles: 26 });
});

test('follows forks, execs and new mappings, in whatever order the records come', () => {
  const steps: ((file: PerfData) => PerfData)[] = [
    (file) => file.map('/shell', 0, { time: 1 }),
    (file) => file.fork(1, 2, 2),
    (file) => file.map('/later', 0, { time: 3 }),
    (file) => file.comm(2, 4, false),
    (file) => file.fork(2, 2, 4),
    (file) => file.sample(1, 1, { pid: 2, time: 5 }),
    (file) => file.comm(2, 6, true),
    (file) => file.sample(2, 2, { pid: 2, time: 7 }),
    (file) => file.map('/bench', 0, { pid: 2, time: 8 }),
    (file) => file.sample(3, 3, { pid: 2, time: 9 }),
    (file) => file.sample(4, 4, { time: 9 }),
  ];
  fc.assert(
    fc.property(fc.shuffledSubarray(steps, { minLength: steps.length }), (order) => {
      expect(places(order.reduce((file, step) => step(file), new PerfData()))).toEqual({
        '/shell+1': { cycles: 1 },
        '[unknown]+0': { cycles: 2 },
        '/bench+3': { cycles: 3 },
        '/later+4': { cycles: 4 },
      });
    }),
    SEEDED,
  );
});

test('tells events apart in any sample layout', () => {
  const optional = fc.subarray([Field.TIME, Field.ADDR, Field.CALLCHAIN, Field.CPU, Field.STREAM_ID]);
  fc.assert(
    fc.property(optional, optional, fc.boolean(), (first, second, identifier) => {
      const base = Field.IP | Field.TID | Field.PERIOD | (identifier ? Field.IDENTIFIER : Field.ID);
      const fields = (bits: number[]): number => bits.reduce((all, bit) => all | bit, base);
      const file = new PerfData([
        { name: 'a', fields: fields(first) },
        { name: 'b', fields: fields(identifier ? second : first) },
      ]);
      file.map('/x', 16, { event: 1 }).sample(20, 3).sample(20, 4, { event: 1 });
      expect(places(file)).toEqual({ '/x+4': { a: 3, b: 4 } });
    }),
    SEEDED,
  );
});

test('counts a sample without a period as the fixed period, or as 1 at a frequency', () => {
  const fields = Field.IP | Field.TID;
  expect(totals(new PerfData([{ fields, period: 500 }]).sample(1, 0).sample(1, 0))).toEqual({ cycles: 1000 });
  expect(totals(new PerfData([{ fields }]).sample(1, 0).sample(1, 0))).toEqual({ cycles: 2 });
});

test("takes the steps between the running counts of a group's leader", () => {
  const event = { fields: WITH_ID | Field.READ, readFormat: 4 | 8 };
  const file = new PerfData([
    { name: 'a', ...event },
    { name: 'b', ...event },
  ])
    .map('/x', 0)
    .sample(1, 9, { read: [2, 10, 100, 3, 101] })
    .sample(2, 9, { read: [2, 25, 100, 3, 101] });
  expect(places(file)).toEqual({ '/x+1': { a: 10, b: 3 }, '/x+2': { a: 15 } });
});

test('drops modifiers from names unless they tell events apart', () => {
  const names = ['cycles:Pu', 'misses:u', 'misses:k', 'sched:sched_switch', 'x', 'x'];
  const file = new PerfData(names.map((name) => ({ name, fields: WITH_ID })));
  names.forEach((_, event) => file.sample(1, 1, { event }));
  expect(Object.keys(totals(file))).toEqual([
    'cycles',
    'misses:u',
    'misses:k',
    'sched:sched_switch',
    'x',
    'x #6',
  ]);
});

const small = (): PerfData => new PerfData().sample(1, 1);

test.each([
  ['big-endian', Buffer.from('2ELIFREP')],
  ['recorded to a pipe', Buffer.from('PERFILE2\x10\0\0\0\0\0\0\0')],
  ['compressed', small().feature(27).bytes()],
  ['part of a directory', small().feature(24).bytes()],
  ['has no data', new PerfData().bytes()],
  ['has no samples', new PerfData().map('/x', 0).bytes()],
  ['cut short at byte 200', small().bytes().subarray(0, 200)],
  ['no address', new PerfData([{ fields: Field.TID }]).sample(1, 1).bytes()],
  ['which event', new PerfData([{}, {}]).sample(1, 1).bytes()],
])('refuses a file with the words %p', (words, bytes) => {
  expect(refusal(() => readRecording(bytes)).message).toContain(words);
});

test('reads or refuses any damaged file', () => {
  const event = { fields: WITH_ID | Field.READ | Field.CALLCHAIN, readFormat: 4 | 8 };
  const valid = new PerfData([
    { name: 'a', ...event },
    { name: 'b', ...event },
  ])
    .buildId('/x', 'ab')
    .map('/x', 0)
    .fork(1, 2, 1)
    .lost(1)
    .sample(1, 9, { pid: 2, time: 2, read: [2, 10, 100, 3, 101] })
    .comm(2, 3, true)
    .bytes();
  const edits = fc.array(fc.tuple(fc.nat(valid.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(edits, (changes) => {
      const bytes = Buffer.from(valid);
      for (const [at, byte] of changes) bytes[at] = byte;
      attempt(() => readRecording(bytes));
    }),
    { ...SEEDED, numRuns: 3000 },
  );
  for (let length = 0; length < valid.length; length++)
    refusal(() => readRecording(valid.subarray(0, length)));
});
