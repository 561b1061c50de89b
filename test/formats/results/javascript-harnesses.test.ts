import { describe, expect, test } from '@jest/globals';
import { errorOf, namesOf, testsOf, warningsOf } from './support.js';

const json = JSON.stringify;

describe('Vitest', () => {
  test('reads --outputJson, and fails a benchmark with no figures', () => {
    const benchmarks = [{ name: 'sort', mean: 9, median: 1.5, samples: [] }, { name: 'throws' }];
    expect(testsOf(json({ files: [{ groups: [{ fullName: 'a.bench.ts > lists', benchmarks }] }] }))).toEqual([
      { name: 'a.bench.ts > lists > sort', execution_time: 0.0015 },
      { name: 'a.bench.ts > lists > throws', execution_status: 1 },
    ]);
  });

  test("reads the JSON reporter, without the checkout's path or stored results", () => {
    const tasks = [
      { name: 'new', latency: { p50: 2 } },
      { name: 'old', latency: { p50: 3 }, fromStore: true },
    ];
    const assertionResults = [{ title: 'sort', status: 'passed', benchmarks: [{ name: 'sort', tasks }] }];
    expect(testsOf(json({ testResults: [{ name: '/ci/7/a.bench.ts', assertionResults }] }))).toEqual([
      { name: 'a.bench.ts > sort > new', execution_time: 0.002 },
    ]);
  });
});

describe('tinybench', () => {
  const table = (...rows: string[][]): string[] => [
    '┌──┐',
    ...rows.map((cells) => `│ ${cells.join(' │ ')} │`),
    '└──┘',
  ];
  const header = ['(index)', 'Task name', 'Latency avg (ns)', 'Latency med (ns)', 'Samples'];

  test("takes a table's median, or the average of version 2", () => {
    expect(testsOf(...table(header, ['0', "'a │ b'", "'90 ± 1%'", "'80.5 ± 2'", '64']))).toEqual([
      { name: 'a │ b', execution_time: 8.05e-8 },
    ]);
    const old = table(
      ['(index)', 'Task Name', 'ops/sec', 'Average Time (ns)'],
      ['0', "'a'", "'4,000'", '250000'],
    );
    expect(testsOf(...old)).toEqual([{ name: 'a', execution_time: 0.00025 }]);
  });

  test('refuses a row that was cut short', () => {
    expect(errorOf(...table(header, ['0', "'a'"]))).toMatch(/^Line 3,.*2 cells/);
  });

  test('finds tasks in a wrapper, and takes their rounds only if none is missing', () => {
    const task = (name: string, samples: number[]): object => ({
      name,
      period: 2,
      latency: { mean: 2, p50: 2, min: 1, max: 3, samples },
    });
    const tasks = [task('whole', [1, 3]), task('cut', [1]), { name: 'throws', error: {} }];
    expect(testsOf(json({ suite: { tasks } }))).toEqual([
      { name: 'whole', execution_time: [0.001, 0.003] },
      { name: 'cut', execution_time: 0.002 },
      { name: 'throws', execution_status: 1 },
    ]);
  });
});

describe('Benchmark.js', () => {
  const result = 'a x b x 1,234,567 ops/sec ±0.50% (90 runs sampled)';

  test('reads a rate', () => {
    expect(testsOf(result, 'Fastest is a x b')).toEqual([{ name: 'a x b', score: 1234567 }]);
  });

  test('tells benchmarks of one name apart by their titles', () => {
    expect(namesOf('small', result, 'large', result)).toEqual(['small/a x b', 'large/a x b']);
  });

  test('warns of one that threw, and refuses one that was cut short', () => {
    expect(warningsOf('c: ', result)).toMatch(/failed: 'c'/);
    expect(errorOf(result, 'c x 1,2')).toMatch(/^Line 2,.*cannot be read/);
  });
});

describe('mitata', () => {
  test('reads the text, with groups, the heap and errors', () => {
    const lines = [
      'benchmark      avg (min … max) p75 / p99    (min … top 1%)',
      '• lists',
      '-'.repeat(30),
      'sort           1.50 µs/iter   1.60 µs █',
      '        (1.00 µs … 2.00 µs)   1.90 µs █',
      '        (1.00 kb …  4.00 kb)  2.00 kb █',
      'throws         error: no list',
    ];
    expect(testsOf(...lines)).toEqual([
      { name: 'lists/sort', execution_time: 1.5e-6, mem_bytes: 2048 },
      { name: 'lists/throws', execution_status: 1 },
    ]);
  });

  test('reads the JSON, and adds arguments where names are alike', () => {
    const run = (n: number): object => ({ name: 'sort', args: { n }, stats: { p50: n, heap: { avg: 64 } } });
    const benchmarks = [{ baseline: false, group: 0, runs: [run(1), run(2)] }];
    expect(testsOf(json({ layout: [{ name: 'lists' }], benchmarks }))).toEqual([
      { name: 'lists/sort/n=1', execution_time: 1e-9, mem_bytes: 64 },
      { name: 'lists/sort/n=2', execution_time: 2e-9, mem_bytes: 64 },
    ]);
  });
});
