import { describe, expect, test } from '@jest/globals';
import { errorOf, namesOf, testsOf, warningsOf } from './support.js';

describe('go test -bench', () => {
  test.each([
    ['A-4 B/n-10-4', 'A B/n-10'],
    ['A A-4 B-4', 'A A-4 B'],
    ['A/n-10 A/n-20', 'A/n-10 A/n-20'],
    ['A B/n-10', 'A B/n-10'],
    ['A/n-1024', 'A/n-1024'],
    ['A/n-10 A/n-10-4', 'A/n-10 A/n-10-4'],
  ])('names %s as %s', (printed, expected) => {
    const full = (names: string): string[] => names.split(' ').map((name) => `Benchmark${name}`);
    expect(namesOf(...full(printed).map((name) => `${name} 1 1 ns/op`))).toEqual(full(expected));
  });

  test('keeps the last number of a name that -v announced', () => {
    expect(namesOf('BenchmarkA/n-10', 'BenchmarkA/n-10 \t1\t2 ns/op')).toEqual(['BenchmarkA/n-10']);
  });

  test.each([
    'readyBenchmarkA-2 \t10\t2 ns/op',
    'BenchmarkA-2 \tready      10\t2 ns/op',
    '12:00:01 BenchmarkA 10 2 ns/op',
  ])('finds the result among the log in %j', (line) => {
    expect(testsOf(line)).toEqual([{ name: 'BenchmarkA', execution_time: 2e-9 }]);
  });

  test('takes no iterations for no measurement', () => {
    const lines = ['BenchmarkA 1 1 ns/op', 'BenchmarkB 0 0 ns/op'];
    expect(namesOf(...lines)).toEqual(['BenchmarkA']);
    expect(warningsOf(...lines)).toMatch(/no iterations.*'BenchmarkB'/);
  });

  test('keeps packages apart and repetitions together', () => {
    const result = 'BenchmarkA-2 1 1 ns/op';
    expect(testsOf('pkg: a', result, result, 'ok a 1.0s', 'pkg: b', result)).toEqual([
      { name: 'a/BenchmarkA', execution_time: [1e-9, 1e-9] },
      { name: 'b/BenchmarkA', execution_time: 1e-9 },
    ]);
  });

  test('joins a name to figures that output has pushed down', () => {
    const lines = ['BenchmarkA', 'BenchmarkA-2 \tstarting', 'more', '  10\t 2 ns/op', 'a_test.go:9: 7 ns/op'];
    expect(testsOf(...lines)).toEqual([{ name: 'BenchmarkA', execution_time: 2e-9 }]);
  });

  test('records failures, also before the header', () => {
    const lines = [
      '--- FAIL: BenchmarkA',
      'pkg: a',
      'BenchmarkB-2 \t--- FAIL: BenchmarkB-2',
      'FAIL\ta\t0.1s',
    ];
    expect(testsOf(...lines)).toEqual([
      { name: 'a/BenchmarkA', execution_status: 1 },
      { name: 'a/BenchmarkB', execution_status: 1 },
    ]);
    expect(warningsOf(...lines)).toMatch(/failed.*'a'/);
  });

  test.each([
    ['2 ns/op 3.5 hits 40 req/s 1 allocs/op', { execution_time: 2e-9, hits: 3.5, score: 40, allocations: 1 }],
    ['3.5 hits', { hits: 3.5 }],
    ['2 ms/op', { execution_time: 0.002 }],
    ['2 ns/op 40 ops/sec', { execution_time: 2e-9, score: 40 }],
  ])('keeps every figure of %j', (figures, expected) => {
    expect(testsOf(`BenchmarkA 1 ${figures}`)).toEqual([{ name: 'BenchmarkA', ...expected }]);
  });

  test.each([
    ['BenchmarkB 1 1,234 ns/op', 'ambiguous'],
    ['BenchmarkB 1 2 ns/o', "unknown unit 'ns/o'"],
    ['BenchmarkB 1 2 ns/op 16', 'no unit'],
    ['BenchmarkB 1 2', 'incomplete'],
    ['10 2 ns/op', "no benchmark's name"],
  ])('refuses %j', (line, cause) => {
    expect(errorOf('BenchmarkA 1 1 ns/op', line)).toMatch(new RegExp(`^Line 2,.*${cause}`));
  });
});

describe('Criterion', () => {
  const time = 'time: [1 s 2 s 3 s]';
  const rate = (unit: string): string => `thrpt: [1 ${unit} 8 ${unit} 9 ${unit}]`;

  test.each([
    [['Kelem/s', 'KiB/s'], { score: 8000, bytes_per_second: 8192 }],
    [['KiB/s', 'Kelem/s'], { score: 8000, bytes_per_second: 8192 }],
    [['Mb/s'], { score: 1e6, bytes_per_second: 1e6 }],
    [['cpb'], { cpb: 8 }],
  ])('reads throughputs in %j', (units, expected) => {
    expect(testsOf(`a ${time}`, ...units.map(rate))).toEqual([{ name: 'a', execution_time: 2, ...expected }]);
  });

  test('keeps names that look like a comment or like JSON', () => {
    expect(namesOf(`#1 ${time}`, '{"depth": 2}', time)).toEqual(['#1', '{"depth": 2}']);
  });

  test.each(['us', '\u00b5s', '\u03bcs'])('reads %s after a wrapped name', (unit) => {
    expect(
      testsOf(
        'long name',
        `time: [1 ${unit} 2 ${unit} 3 ${unit}]`,
        'thrpt: [1 elem/s 1.1 Kelem/s 2 Kelem/s]',
      ),
    ).toEqual([{ name: 'long name', execution_time: 2e-6, score: 1100 }]);
  });

  test.each([
    ['b time: [1 ks 2 ks 3 ks]', "unknown unit 'ks'"],
    ['b time: [1 s 2 s', 'three estimates'],
    ['b time: [1 s 2,5 s 3 s]', 'ambiguous'],
    ['time: [1 s 2 s 3 s]', "no benchmark's name"],
  ])('refuses %j', (line, cause) => {
    expect(errorOf('a time: [1 s 2 s 3 s]', line)).toMatch(new RegExp(`^Line 2,.*${cause}`));
  });
});

describe('cargo bench', () => {
  const result = 'test a ... bench: 1 ns/iter (+/- 0)';

  test('joins a name to figures that output has pushed down, and records failures', () => {
    expect(
      testsOf('test a b ... ', 'Warning: slow', 'bench: 2,000,000 ns/iter (+/- 1)', 'test c ... FAILED'),
    ).toEqual([
      { name: 'a b', execution_time: 0.002 },
      { name: 'c', execution_status: 1 },
    ]);
  });

  test('reads cycles', () => {
    expect(testsOf('test a ... bench: 12 cycles/iter (+/- 0)')).toEqual([{ name: 'a', cycles: 12 }]);
  });

  test('warns of a name used twice', () => {
    expect(warningsOf(result, result)).toMatch(/share a name.*'a'/);
  });

  test.each([
    ['test b ... bench: 1,23 ns/iter (+/- 0)', 'ambiguous'],
    ['test b ... bench: 12 ks/iter (+/- 0)', "unknown unit 'ks/iter'"],
    ['test b ... bench: 12', 'cannot be read'],
    ['bench: 12 ns/iter (+/- 0)', "no benchmark's name"],
  ])('refuses %j', (line, cause) => {
    expect(errorOf(result, line)).toMatch(new RegExp(`^Line 2,.*${cause}`));
  });
});
