import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { FormatError } from '../../../src/formats/format-error.js';
import { readResults } from '../../../src/formats/results/read-results.js';
import { attempt, SEEDED } from '../support.js';
import { FILES, hyperfine } from './fixtures.js';
import { errorOf, testsOf, warningsOf } from './support.js';

const LOGS = ['[INFO] it\'s "warm, {really', 'Compiling demo v0.1.0', 'Elapsed time: [00:12]', 'ログ 12'];
const PIECES = [...'{}[]",:.-#e09 \n', '', 'null', 'NaN', '1e999', '[]', '{}', '\\n', '\x1b[', '__proto__'];

describe.each(FILES)('%s', (format, text, tests) => {
  const clean = { format, tests, ownMetrics: new Map(), warnings: [] };

  test('is recognised and read', () => {
    expect(readResults(text)).toEqual(clean);
  });

  test('reads the same with other line ends, blank lines, spaces, colours and logs', () => {
    const lines = text.split('\n');
    const space = fc.constantFrom('', ' ', '\t ', '\u00a0', '\x1b[1;32m', '\x1b(B\x1b[m');
    const ends = fc.constantFrom('\n', '\r\n', '\r', '\n\n', '\r\r\n');
    const log = fc.constantFrom('', ...(format === 'text results' ? ['# note'] : LOGS));
    const edits = fc.array(fc.tuple(space, space, ends, log), {
      minLength: lines.length,
      maxLength: lines.length,
    });
    fc.assert(
      fc.property(edits, log, log, (chosen, first, last) => {
        const body = chosen.map(([before, after, end, between], index) => {
          const logged = format.endsWith('JSON') ? '' : between + end;
          return before + lines[index] + after + end + logged;
        });
        expect(readResults(`${first}\n${body.join('')}${last}`)).toEqual(clean);
      }),
      SEEDED,
    );
  });

  test('gives results that survive JSON, or a FormatError, however it is damaged', () => {
    const edit = fc.tuple(fc.nat(text.length), fc.nat(6), fc.constantFrom(...PIECES));
    fc.assert(
      fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
        const damaged = edits.reduce(
          (now, [at, cut, put]) => now.slice(0, at) + put + now.slice(at + cut),
          text,
        );
        const results = attempt(() => readResults(damaged));
        if (results instanceof FormatError) return;
        expect(results.tests).not.toEqual([]);
        expect(JSON.parse(JSON.stringify(results.tests))).toEqual(results.tests);
      }),
      SEEDED,
    );
  });
});

describe('readResults', () => {
  const json = hyperfine({ command: 'a', times: [1] });

  test.each([
    '',
    ' \n',
    '# only this',
    'hello there',
    '{}',
    '[]',
    '{"results": []}',
    'PASS\nok \tx.org/a\t0.1s',
  ])('lists the formats when %j holds nothing', (text) => {
    expect(errorOf(text)).toMatch(/No results.*text results.*Criterion.*hyperfine JSON/);
  });

  test("counts log lines in a JSON error's place", () => {
    expect(errorOf('starting', '{', '"results": [,', ']}')).toMatch(/line 3/i);
  });

  test('reads several JSON documents, and says where a faulty one starts', () => {
    expect(testsOf(json, hyperfine({ command: 'b', times: [2] }))).toHaveLength(2);
    expect(errorOf(json, hyperfine({ command: 'b', times: 2 }))).toMatch(
      /starts on line 11, results\[0\].times/,
    );
  });

  test('is not misled by JSON that quotes a harness, or by a harness that logs JSON', () => {
    expect(readResults(hyperfine({ command: 'echo 1 ns/op ', times: [1] })).format).toBe('hyperfine JSON');
    expect(testsOf('{"level":"info"}', 'BenchmarkA 1 2 ns/op')).toHaveLength(1);
  });

  test("reads a CI job's log, with its time stamps", () => {
    const lines = ['starting', ...json.split('\n')].map((line) => `2026-02-03T04:05:06.1234567Z ${line}`);
    expect(testsOf(...lines)).toEqual(testsOf(json));
  });

  test('reads both harnesses of one cargo run', () => {
    expect(testsOf('test a ... bench: 1 ns/iter (+/- 0)', 'b time: [1 s 2 s 3 s]')).toHaveLength(2);
  });

  test("warns of text results among a harness's output", () => {
    expect(warningsOf(json, 'app.size 100')).toContain("'app.size 100'");
  });
});
