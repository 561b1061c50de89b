import { describe, expect, test } from '@jest/globals';
import { errorOf, namesOf, testsOf, warningsOf } from './support.js';

describe('Catch2', () => {
  const header = [
    'benchmark name                       samples       iterations    est run time',
    '-'.repeat(79),
  ];
  const start = (name: string): string => `${name.padEnd(45)}100             1     9 ms`;
  const figures = ['2.5 us   2 us   3 us', '7 ns   6 ns   8 ns'];
  const xml = [
    '<?xml version="1.0"?>',
    '<Catch2TestRun name="b"><TestCase name="lists">',
    '<BenchmarkResults name="sort&lt;int&gt;" samples="100">',
    'a log with < in it',
    '<mean value="2500" lowerBound="2000"/><standardDeviation value="7"/>',
    '</BenchmarkResults>',
    '<BenchmarkResults name="throws"><failed message="no list"/></BenchmarkResults>',
    '</TestCase></Catch2TestRun>',
  ];

  test('takes the mean from the text, and joins a wrapped name', () => {
    const wrapped = ['sort a list that is already in', start('sequence'), ...figures];
    expect(testsOf(...header, start('sort'), ...figures, ...wrapped)).toEqual([
      { name: 'sort', execution_time: 2.5e-6 },
      { name: 'sort a list that is already in sequence', execution_time: 2.5e-6 },
    ]);
  });

  test('does not take the forecast for a result', () => {
    const lines = [...header, start('a'), ...figures, start('b')];
    expect(namesOf(...lines)).toEqual(['a']);
    expect(warningsOf(...lines)).toMatch(/ends before the result of: 'b'/);
  });

  test('reads XML with a log in it, and refuses XML that was cut short', () => {
    expect(testsOf(...xml)).toEqual([
      { name: 'sort<int>', execution_time: 2.5e-6 },
      { name: 'throws', execution_status: 1 },
    ]);
    expect(errorOf(...xml.slice(0, 6))).toContain('ends at line 6');
  });
});

describe('gungraun', () => {
  const expected = [
    {
      name: 'b::lists::sort short',
      instructions: 10,
      l1_hits: 20,
      cycles: 30,
      mem_bytes: 40,
      allocations: 5,
    },
  ];

  test("reads this run's counts from the text, and not the baseline's", () => {
    const lines = [
      'b::lists::sort short:vec![1]',
      '  Instructions:      10|11  (-9%)',
      '  L1 Hits:           20|N/A (***)',
      '  Estimated Cycles:  30|N/A (***)',
      '  ======= DHAT =======',
      '  Total bytes:       40|N/A (***)',
      '  Total blocks:       5|N/A (***)',
    ];
    expect(testsOf(...lines)).toEqual(expected);
  });

  test('gives the same metrics from the JSON', () => {
    const only = (Int: number): object => ({ metrics: { Left: { Int } } });
    const profile = (tool: string, counts: object): object => ({
      tool,
      summaries: { total: { summary: { [tool]: counts } } },
    });
    const Ir = { metrics: { Both: [{ Int: 10 }, { Int: 11 }] } };
    const profiles = [
      profile('Callgrind', { Ir, L1hits: only(20), EstimatedCycles: only(30) }),
      profile('DHAT', { TotalBytes: only(40), TotalBlocks: only(5) }),
    ];
    expect(testsOf(JSON.stringify({ module_path: 'b::lists::sort', id: 'short', profiles }))).toEqual(
      expected,
    );
  });
});
