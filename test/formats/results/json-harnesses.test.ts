import { describe, expect, test } from '@jest/globals';
import { google, hyperfine, jmh, lit, pytest, repetition } from './fixtures.js';
import { errorOf, namesOf, testsOf, warningsOf } from './support.js';

describe('Google Benchmark', () => {
  const aggregate = (name: string, kind: string, time?: number): object =>
    repetition(name, time, { run_type: 'aggregate', aggregate_name: kind });

  test('takes the median only where there are no repetitions', () => {
    const text = google(
      repetition('a', 1),
      aggregate('a', 'median', 9),
      aggregate('b', 'mean', 9),
      aggregate('b', 'median', 2),
      aggregate('c', 'BigO'),
    );
    expect(testsOf(text)).toEqual([
      { name: 'a', execution_time: 1e-9 },
      { name: 'b', execution_time: 2e-9 },
    ]);
  });

  test('knows the aggregates of old versions by name', () => {
    const rows = ['a', 'a_mean', 'a_stddev'].map((name) => ({ name, real_time: 1, time_unit: 's' }));
    expect(testsOf(google(...rows))).toEqual([{ name: 'a', execution_time: 1 }]);
  });

  test('fails only the repetition with an error', () => {
    const text = google(
      repetition('a', 0, { error_occurred: true, error_message: 'no disk' }),
      repetition('a', 1),
    );
    expect(testsOf(text)).toEqual([{ name: 'a', execution_status: [1, null], execution_time: [null, 1e-9] }]);
    expect(warningsOf(text)).toContain('no disk');
  });

  test('takes both rates and counters, and warns of skips and shared names', () => {
    const text = google(
      repetition('a', 1, { items_per_second: 5, bytes_per_second: 40, misses: 3 }),
      repetition('b', 0, { skipped: true }),
      repetition('c', 1, { family_index: 2 }),
      repetition('c', 1, { family_index: 3 }),
    );
    expect(testsOf(text)[0]).toEqual({
      name: 'a',
      execution_time: 1e-9,
      score: 5,
      bytes_per_second: 40,
      misses: 3,
    });
    expect(warningsOf(text)).toMatch(/share a name.*'c'\n.*skipped.*'b'/);
  });

  test('refuses an unknown unit', () => {
    expect(errorOf(google(repetition('a', 1, { time_unit: 'ticks' })))).toContain(
      "benchmarks[0].time_unit is 'ticks'",
    );
  });
});

describe('hyperfine', () => {
  const seconds = (value: number): object => ({ value, unit: 'second' });

  test('gives the same names and metrics for versions 1 and 2', () => {
    const expected = [{ name: 'a', execution_time: 2, user_time: 1, mem_bytes: 64 }];
    const run = {
      time_wall_clock: seconds(2),
      time_user: seconds(1),
      memory_peak_resident: { value: 64, unit: 'byte' },
    };
    expect(testsOf(hyperfine({ command: 'a', times: [2], user: 1, memory_usage_byte: [64] }))).toEqual(
      expected,
    );
    expect(testsOf(hyperfine({ command: './a -q', name: 'a', measurements: [run] }))).toEqual(expected);
  });

  test("reads version 2's counters and exit codes, and refuses an unknown unit", () => {
    const measurements = [0, null].map((exit_code) => ({
      cpu_cycles: { value: 7 },
      cache_misses: { value: 3 },
      exit_code,
    }));
    expect(testsOf(hyperfine({ command: 'a', measurements }))).toEqual([
      { name: 'a', cycles: [7, 7], cache_misses: [3, 3], execution_status: [0, 1] },
    ]);
    const odd = hyperfine({ command: 'a', measurements: [{ time_wall_clock: { value: 1, unit: 'tick' } }] });
    expect(errorOf(odd)).toContain("results[0].measurements[0].time_wall_clock.unit is 'tick'");
  });

  test('marks the runs that failed', () => {
    expect(testsOf(hyperfine({ command: 'a', times: [1, 2, 3], exit_codes: [0, 2, null] }))).toEqual([
      { name: 'a', execution_time: [1, 2, 3], execution_status: [0, 1, 1] },
    ]);
  });

  test('takes quoted numbers, and a name in colour', () => {
    expect(testsOf(hyperfine({ command: '\x1b[1ma\x1b[0m', times: ['1'], exit_codes: ['0'] }))).toEqual([
      { name: 'a', execution_time: 1 },
    ]);
  });

  test('adds parameters only where the commands are alike', () => {
    const run = (command: string, n: string): object => ({ command, times: [1], parameters: { n } });
    expect(namesOf(hyperfine(run('a', '1'), run('a', '2'), run('b 1', '1')))).toEqual([
      'a/n=1',
      'a/n=2',
      'b 1',
    ]);
  });
});

describe('pytest-benchmark', () => {
  test('names the numbers that it leaves out', () => {
    const benchmarks = [{ fullname: 'a', stats: { median: 1 }, extra_info: { rows: 5, note: 'x' } }];
    expect(warningsOf(JSON.stringify({ benchmarks }))).toMatch(/left out: 'extra_info.rows'$/);
  });

  test.each([
    [undefined, 9],
    [Array(100).fill(1), Array(100).fill(1)],
    [Array(101).fill(1), 9],
    [[1, 2, '...'], 9],
  ])('chooses between the rounds and the median (%#)', (data, expected) => {
    expect(testsOf(pytest({ median: 9, data }))[0]?.execution_time).toEqual(expected);
  });
});

describe('JMH', () => {
  const metric = (scoreUnit: string, value: unknown): object => ({
    primaryMetric: { scoreUnit, rawData: [[value]] },
  });

  test.each([
    ['ops/ms', 1.1, { score: 1100 }],
    ['ops/min', 120, { score: 2 }],
    ['min/op', 2, { execution_time: 120 }],
    ['s/op', 'NaN', { execution_time: 'NaN' }],
  ])('converts %s', (unit, value, expected) => {
    expect(testsOf(jmh(metric(unit, value)))).toEqual([{ name: 'a.B.run', ...expected }]);
  });

  test("keeps a profiler's figures", () => {
    const secondaryMetrics = {
      '·gc.alloc.rate.norm': { score: 64, scoreUnit: 'B/op' },
      'gc.count': { score: 3 },
    };
    expect(testsOf(jmh({ ...metric('s/op', 1), secondaryMetrics }))).toEqual([
      { name: 'a.B.run', execution_time: 1, mem_bytes: 64, gc_count: 3 },
    ]);
  });

  test('keeps modes and thread counts apart', () => {
    const time = metric('s/op', 1);
    expect(namesOf(jmh(time, { ...time, mode: 'ss' }))).toEqual(['a.B.run/mode=avgt', 'a.B.run/mode=ss']);
    expect(namesOf(jmh(time, { ...time, threads: 4 }))).toEqual(['a.B.run/threads=1', 'a.B.run/threads=4']);
  });

  test("takes each histogram's mean, and warns of secondary metrics but not percentiles", () => {
    const text = jmh({
      primaryMetric: { scoreUnit: 's/op', rawDataHistogram: JSON.parse('[[[[1, 3], [5, 1]], [[7, 2]]]]') },
      secondaryMetrics: { 'p0.50': {}, 'gc.count': {} },
    });
    expect(testsOf(text)[0]?.execution_time).toEqual([2, 7]);
    expect(warningsOf(text)).toMatch(/: 'gc.count'$/);
  });

  test('refuses an unknown unit', () => {
    expect(errorOf(jmh(metric('B/op', 1)))).toContain("[0].primaryMetric.scoreUnit is 'B/op'");
  });
});

describe('lit', () => {
  test.each([
    ['FLAKYPASS', { execution_status: 0 }],
    ['TIMEOUT', { execution_status: 1 }],
    ['XFAIL', { execution_status: 2 }],
    ['NOEXE', { compile_status: 1 }],
  ])('reads %s', (code, status) => {
    expect(testsOf(lit({ name: 's :: a :: b', code }))).toEqual([{ name: 'a :: b', ...status }]);
  });

  test('refuses an unknown code, and a file with only skipped tests', () => {
    expect(errorOf(lit({ name: 'a', code: 'ODD' }))).toContain("tests[0].code is 'ODD'");
    expect(errorOf(lit({ name: 'a', code: 'UNSUPPORTED' }))).toMatch(/No results.*skipped.*'a'/);
  });

  test("warns of a micro-benchmark's unit, and keeps other metrics", () => {
    const text = lit({ name: 's :: a.test:BM_x', code: 'PASS', metrics: { exec_time: 5, link_time: 1 } });
    expect(warningsOf(text)).toMatch(/may not be seconds: 'a.test:BM_x'/);
    expect(testsOf(text)[0]).toMatchObject({ execution_time: 5, link_time: 1 });
  });
});

describe('BenchmarkDotNet', () => {
  const file = (...Benchmarks: object[]): string => JSON.stringify({ Benchmarks });

  test('reads the rounds and the memory, and fails a benchmark with no statistics', () => {
    const Statistics = { OriginalValues: [1, 3], Min: 1, Max: 3, Median: 2 };
    const text = file(
      { FullName: 'A.Sort(N: 8)', Statistics, Memory: { BytesAllocatedPerOperation: 64 } },
      { FullName: 'A.Throws', Statistics: null },
    );
    expect(testsOf(text)).toEqual([
      { name: 'A.Sort(N: 8)', execution_time: [1e-9, 3e-9], mem_bytes: 64 },
      { name: 'A.Throws', execution_status: 1 },
    ]);
  });

  test('takes quoted numbers', () => {
    const Statistics = { OriginalValues: ['1', '3'], Min: '1', Max: '3', Median: '2' };
    expect(
      testsOf(file({ FullName: 'A', Statistics, Memory: { BytesAllocatedPerOperation: '64' } })),
    ).toEqual([{ name: 'A', execution_time: [1e-9, 3e-9], mem_bytes: 64 }]);
  });

  test("makes an old version's names, and keeps jobs apart", () => {
    const job = (name: string): object => ({
      Type: 'A',
      Method: 'Sort',
      DisplayInfo: `A.Sort: ${name}`,
      Statistics: { Median: 2 },
    });
    expect(namesOf(file(job('Short'), job('Long')))).toEqual(['A.Sort/Short', 'A.Sort/Long']);
  });
});

test('the Bencher Metric Format gives standard metrics for its built-in measures', () => {
  const sort = { latency: { value: 2, lower_value: 1 }, throughput: { value: 5 }, swaps: { value: 7 } };
  expect(testsOf(JSON.stringify({ sort }))).toEqual([
    { name: 'sort', execution_time: 2e-9, score: 5, swaps: 7 },
  ]);
});

test.each([
  ['ms', { execution_time: 0.008 }],
  ['ops/sec', { score: 8 }],
  ['Mbps', { bytes_per_second: 1e6 }],
  ['requests', { requests: 8 }],
])("github-action-benchmark's custom JSON gets its metric from the unit %s", (unit, expected) => {
  expect(testsOf(JSON.stringify([{ name: 'a', value: 8, unit }]))).toEqual([{ name: 'a', ...expected }]);
});

test('go test -json joins the pieces of a line, among the events of another package', () => {
  const event = (Package: string, Output: string): string =>
    JSON.stringify({ Action: 'output', Package, Output });
  const events = [
    event('a', 'BenchmarkA-4 \t'),
    event('b', 'BenchmarkA-4 \t1\t3 ns/op\n'),
    event('a', '1\t2 ns/op\n'),
  ];
  expect(testsOf(...events)).toEqual([
    { name: 'a/BenchmarkA', execution_time: 2e-9 },
    { name: 'b/BenchmarkA', execution_time: 3e-9 },
  ]);
});
