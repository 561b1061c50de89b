import { describe, expect, test } from '@jest/globals';
import { readActionHistory } from '../../../src/formats/results/action-history.js';
import { refusal } from '../support.js';

type Bench = [name: string, value: unknown, unit: string, extra?: string];

const entry = (tool: string, benches: Bench[], rest: object = {}): object => ({
  commit: { id: 'abc', message: 'Sort less\n\nWhy.', author: { username: 'octo' } },
  date: 1000,
  tool,
  benches: benches.map(([name, value, unit, extra]) => ({ name, value, unit, extra })),
  ...rest,
});
const json = (entries: object): string =>
  JSON.stringify({ lastUpdate: 1, repoUrl: 'https://example.org/a/b', entries }, null, 2);
const file = (...entries: object[]): string => `window.BENCHMARK_DATA = ${json({ main: entries })}`;
const testsOf = (tool: string, ...benches: Bench[]) =>
  readActionHistory(file(entry(tool, benches)))!.lists[0]!.entries[0]!.tests;

describe("github-action-benchmark's history", () => {
  test('gives the lists and their entries in sequence', () => {
    const commit = { id: 'def', timestamp: '2026-01-05T10:00:00+01:00', author: { name: 'A' } };
    const text = file(
      entry('cargo', [['a', 5, 'ns/iter']]),
      entry('cargo', [['a', 6, 'ns/iter']], { commit }),
    );
    const time = new Date(1000);
    expect(readActionHistory(text)).toEqual({
      repository: 'https://example.org/a/b',
      ownMetrics: new Map(),
      warnings: [],
      lists: [
        {
          name: 'main',
          entries: [
            {
              hash: 'abc',
              subject: 'Sort less',
              author: 'octo',
              commitTime: null,
              time,
              tests: [{ name: 'a', execution_time: 5e-9 }],
            },
            {
              hash: 'def',
              subject: null,
              author: 'A',
              commitTime: new Date('2026-01-05T09:00:00Z'),
              time,
              tests: [{ name: 'a', execution_time: 6e-9 }],
            },
          ],
        },
      ],
    });
  });

  test('is known with a comment, with a semicolon, and as JSON alone', () => {
    const one = entry('cargo', [['a', 5, 'ns/iter']]);
    const clean = readActionHistory(file(one));
    expect(readActionHistory(`// made by CI\r\n${file(one)};\r\n`)).toEqual(clean);
    expect(readActionHistory(json({ main: [one] }))).toEqual(clean);
    expect(readActionHistory('{"entries": []}')).toBeUndefined();
    expect(readActionHistory('a.exec 1')).toBeUndefined();
  });

  test.each([
    [`${file()}; process.exit(1)`, /line 7, column 2/],
    ['window.BENCHMARK_DATA = load()', /line 1, column 25/],
    [file(entry('go', [], { date: null })), /entries\["main"\]\[0\].date is null/],
    [file(entry('go', [['a', 'fast', 's']])), /benches\[0\].value is 'fast'/],
  ])('refuses code and damage (%#)', (text, cause) => {
    expect(refusal(() => readActionHistory(text)).message).toMatch(cause);
  });

  test.each<[string, Bench, object]>([
    ['benchmarkjs', ['a', 40, 'ops/sec'], { name: 'a', score: 40 }],
    ['pytest', ['t.py::a', 4, 'iter/sec'], { name: 't.py::a', execution_time: 0.25 }],
    ['catch2', ['a', 1.5, 'us'], { name: 'a', execution_time: 1.5e-6 }],
    ['benchmarkdotnet', ['N.T.A', 3, 'ns'], { name: 'N.T.A', execution_time: 3e-9 }],
    ['benchmarkluau', ['a', 3.5, '3ms'], { name: 'a', execution_time: 0.0035 }],
    ['jmh', ['a.B.c ( {"n":"8","k":"x"} )', 2, 'ops/ms'], { name: 'a.B.c/k=x/n=8', score: 2000 }],
    [
      'julia',
      ['g/a', 7, 'ns', 'gctime=0\nmemory=64\nallocs=2\nparams={}'],
      { name: 'g/a', execution_time: 7e-9, mem_bytes: 64, allocations: 2, gctime: 0 },
    ],
  ])("reads %s's results", (tool, bench, expected) => {
    expect(testsOf(tool, bench)).toEqual([expected]);
  });

  test("reads each of Go's figures once, and warns where the package is unknown", () => {
    const run = (time: number, procs: number): Bench[] => [
      ['BenchmarkA (x.org/a)', time, 'ns/op\t  16 B/op\t  1 allocs/op', `9 times\n${procs} procs`],
      ['BenchmarkA (x.org/a) - ns/op', time, 'ns/op'],
      ['BenchmarkA (x.org/a) - B/op', 16, 'B/op'],
    ];
    expect(testsOf('go', ...run(1, 4), ...run(2, 4))).toEqual([
      { name: 'x.org/a/BenchmarkA', execution_time: [1e-9, 2e-9], mem_bytes: [16, 16], allocations: [1, 1] },
    ]);
    expect(testsOf('go', ...run(1, 2), ...run(2, 4)).map(({ name }) => name)).toEqual([
      'x.org/a/BenchmarkA-2',
      'x.org/a/BenchmarkA-4',
    ]);
    const { warnings } = readActionHistory(file(entry('go', [['BenchmarkB', 1, 'ns/op']])))!;
    expect(warnings.join()).toMatch(/no package.*'BenchmarkB'/);
  });

  test("mixes none of Google Benchmark's aggregates in", () => {
    const names = ['a', 'a', 'a_mean', 'a_median', 'a_stddev', 'a_cv', 'find_median'];
    expect(testsOf('googlecpp', ...names.map((name, at): Bench => [name, at + 1, 's/iter']))).toEqual([
      { name: 'a', execution_time: [1, 2] },
      { name: 'find_median', execution_time: 7 },
    ]);
  });

  test("takes a custom unit's direction from the tool", () => {
    const text = file(
      entry('customSmallerIsBetter', [
        ['load', 3, '%'],
        ['none', null, '%'],
      ]),
      entry('customBiggerIsBetter', [['covered', '80', '%']]),
    );
    const { ownMetrics, lists, warnings } = readActionHistory(text)!;
    expect(Object.fromEntries(ownMetrics)).toEqual({
      percent: { unit: '%', bigger_is_better: false },
      percent_2: { unit: '%', bigger_is_better: true },
    });
    expect(lists[0]!.entries[1]!.tests).toEqual([{ name: 'covered', percent_2: 80 }]);
    expect(warnings.join()).toMatch(/no value.*'none'/);
  });
});
