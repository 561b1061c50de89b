import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { parseJson } from '../../../src/formats/syntax/json/read.js';
import { readReport } from '../../../src/formats/report/report.js';
import { writeReport } from '../../../src/formats/report/write.js';
import { attempt, documentWith, NOW, read, SEEDED, suite } from '../support.js';

function valuesOf(value: fc.Arbitrary<unknown>): fc.Arbitrary<unknown> {
  const item = fc.option(value, { freq: 3 });
  return fc.oneof(item, fc.array(item, { maxLength: 3 }));
}

const name = fc.constantFrom(
  'p',
  'q',
  'p.test:a',
  'p.test:b',
  'p.test:a.test:c',
  '.test:a',
  '.test:b',
  '__proto__',
);
const profile = fc.constantFrom('AAAA', 'AQ==');
// JSON.stringify drops the sign of -0.
const real = fc.double().filter((value) => !Object.is(value, -0));
const entry = fc.oneof(
  fc.record({ name, profile }),
  fc.record({ name }),
  fc.record(
    { name, profile, t: valuesOf(real), time_status: valuesOf(fc.nat(2)), hash: valuesOf(fc.string()) },
    { requiredKeys: ['name'] },
  ),
);
const extras = fc.dictionary(fc.constantFrom('os', '__proto__', '', '1'), fc.jsonValue({ maxDepth: 1 }));
const time = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });

test('what is written reads back the same', () => {
  fc.assert(
    fc.property(fc.array(entry), extras, time, fc.option(fc.nat()), (tests, extra, start, position) => {
      const report = read({
        machine: { ...extra, name: 'm' },
        run: { ...extra, rev: 'r1', order_position: position, start_time: start.toISOString() },
        tests,
      });
      const text = JSON.stringify(writeReport(report, suite));
      expect(readReport(parseJson(text), suite, NOW)).toEqual({ ...report, warnings: [] });
    }),
    { ...SEEDED, numRuns: 1000 },
  );
});

test('a report names no suite, and holds a shared profile once', () => {
  const tests = [
    { name: 'p.test:a', time: [1, 2] },
    { name: 'p.test:b', time: 3 },
    { name: 'p', profile: 'AAAA' },
  ];
  expect(writeReport(read({ schema: 'demo', tests }), suite)).toEqual(
    documentWith({ run: { rev: '1', start_time: NOW.toISOString(), end_time: NOW.toISOString() }, tests }),
  );
});

test('any value in any place gives a report or a FormatError', () => {
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 2 }), (value) => {
      const inside = (base: object, keys: string[]): object[] =>
        keys.map((key) => ({ ...base, [key]: value }));
      const overrides = [
        ...inside({}, ['format_version', 'schema', 'machine', 'run', 'tests']),
        ...inside({ name: 'm' }, ['name', 'os']).map((machine) => ({ machine })),
        ...inside({ rev: '1' }, ['rev', 'end_time', 'order_position']).map((run) => ({ run })),
        ...inside({ name: 'a' }, ['name', 'profile', 'time', 'time_status', 'hash']).map((one) => ({
          tests: [one],
        })),
      ];
      for (const override of overrides) {
        const text = JSON.stringify(documentWith({ ...override }));
        attempt(() => readReport(parseJson(text), suite, NOW));
      }
    }),
    SEEDED,
  );
});
