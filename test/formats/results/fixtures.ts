const json = (value: unknown): string => JSON.stringify(value, null, 1);

export const google = (...benchmarks: object[]): string => json({ context: {}, benchmarks });
export const hyperfine = (...results: object[]): string => json({ results });
export const pytest = (stats: object): string => json({ benchmarks: [{ fullname: 'a.py::t[1]', stats }] });
export const jmh = (...entries: object[]): string =>
  json(entries.map((entry) => ({ benchmark: 'a.B.run', mode: 'avgt', threads: 1, ...entry })));
export const lit = (...tests: object[]): string => json({ tests });

export function repetition(run_name: string, real_time: unknown, rest: object = {}): object {
  return { run_name, run_type: 'iteration', real_time, time_unit: 'ns', ...rest };
}

/** A small file in each format, and the entries that it holds. */
export const FILES: [format: string, text: string, tests: object[]][] = [
  [
    'text results',
    '# nightly\nlib/größe v1.2.exec 1.5\n日本.hash 1e5\nlib/größe v1.2.exec 2\n',
    [
      { name: 'lib/größe v1.2', exec: [1.5, 2] },
      { name: '日本', hash: '1e5' },
    ],
  ],
  [
    'Google Benchmark JSON',
    google(repetition('sort/8', 533), repetition('sort/8', 1.1, { time_unit: 'us' })),
    [{ name: 'sort/8', execution_time: [5.33e-7, 1.1e-6] }],
  ],
  [
    'hyperfine JSON',
    hyperfine({ command: 'grep "}" 日本', mean: 9, times: [1, 2], exit_codes: [0, 0] }),
    [{ name: 'grep "}" 日本', execution_time: [1, 2] }],
  ],
  [
    'pytest-benchmark JSON',
    pytest({ median: 9, data: [1, 2] }),
    [{ name: 'a.py::t[1]', execution_time: [1, 2] }],
  ],
  [
    'JMH JSON',
    jmh({ params: { n: '8', kind: 'x' }, primaryMetric: { scoreUnit: 'us/op', rawData: [[1.1, 2], [3]] } }),
    [{ name: 'a.B.run/kind=x/n=8', execution_time: [1.1e-6, 2e-6, 3e-6] }],
  ],
  [
    'LLVM lit JSON',
    lit({
      name: 'suite :: a/b.test',
      code: 'PASS',
      metrics: { exec_time: 1, 'size..text': 64, hash: '0123' },
    }),
    [{ name: 'a/b.test', execution_time: 1, code_size: 64, hash: '0123', execution_status: 0 }],
  ],
  [
    'go test -bench',
    'pkg: x.org/a\nBenchmarkGröße-8 \t100\t533 ns/op\t1.1 MB/s\t16 B/op\nBenchmarkB-8\t5\t2.5 ns/op\nok \tx.org/a\t1.2s\n',
    [
      {
        name: 'x.org/a/BenchmarkGröße',
        execution_time: 5.33e-7,
        score: 1.1e6,
        bytes_per_second: 1.1e6,
        mem_bytes: 16,
      },
      { name: 'x.org/a/BenchmarkB', execution_time: 2.5e-9 },
    ],
  ],
  [
    'Criterion',
    [
      'fib 20    time:   [999.0 ns 1.1000 µs 1.2000 µs]',
      '          thrpt:  [1.0000 KiB/s 1.5000 KiB/s 2.0000 KiB/s]',
      '   change:',
      '          time:   [-1.0% +0.1% +1.0%] (p = 0.80 > 0.05)',
      '          thrpt:  [-1.0% -0.1% +1.0%]',
      'Benchmarking parse/a name that is too long: Analyzing',
      'parse/a name that is too long',
      '          time:   [1.0 ms 2.0 ms 3.0 ms]',
    ].join('\n'),
    [
      { name: 'fib 20', execution_time: 1.1e-6, score: 1536, bytes_per_second: 1536 },
      { name: 'parse/a name that is too long', execution_time: 0.002 },
    ],
  ],
  [
    'cargo bench',
    'test unit ... ignored\ntest a::b ... bench:   1,234.50 ns/iter (+/- 1,056.1) = 81 MB/s\ntest result: ok.\n',
    [{ name: 'a::b', execution_time: 1.2345e-6, score: 81e6, bytes_per_second: 81e6 }],
  ],
];
