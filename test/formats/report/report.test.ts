import { describe, expect, test } from '@jest/globals';
import { parseJson } from '../../../src/formats/syntax/json/read.js';
import { readReport } from '../../../src/formats/report/report.js';
import { NOW, read, refusal, suite } from '../support.js';

function samplesOf(...entries: object[]): [number, object][] {
  const { tests } = read({ tests: entries.map((entry) => ({ name: 'a', ...entry })) });
  return tests.map(({ sampleCount, metrics }) => [sampleCount, Object.fromEntries(metrics)]);
}

function profilesOf(tests: object[]): [string, string | null][] {
  return read({ tests }).tests.map(({ name, profile }) => [name, profile && Buffer.from(profile).toString()]);
}

describe('the machine and the run', () => {
  test('are split into their parts', () => {
    const text = `{"format_version": "2", "tests": [], "machine": {"name": " m ", "sdk": 14.10},
      "run": {"rev": 1.10, "order_position": "7", "end_time": "2026-01-01", "branch": "main", "jobs": 8}}`;
    expect(readReport(parseJson(text), suite, NOW)).toEqual({
      machine: { name: 'm', info: { sdk: '14.10' } },
      order: { fields: { rev: '1.10' }, position: 7 },
      startTime: new Date('2026-01-01'),
      endTime: new Date('2026-01-01'),
      parameters: { branch: 'main', jobs: '8' },
      tests: [],
      warnings: [],
    });
  });

  test('times default to now, and may run backwards', () => {
    expect(read()).toMatchObject({ startTime: NOW, endTime: NOW });
    const { startTime, endTime } = read({
      run: { rev: '1', start_time: '2026-01-02', end_time: '2026-01-01' },
    });
    expect(endTime < startTime).toBe(true);
  });
});

test('a document that is not an object is refused as that', () => {
  expect(refusal(() => readReport([], suite, NOW)).message).toContain('JSON object');
});

test.each([
  [{ format_version: undefined }, /format_version is missing/],
  [{ format_version: 2 }, /format_version is the number 2; expected the string "2"/],
  [{ format_version: undefined, Machine: {} }, /before version 2/],
  [{ schema: 'other' }, /'other'.*'demo'/],
  [{ machine: 'm' }, /'machine' is 'm'/],
  [{ run: {} }, /run\.rev is missing/],
  [{ run: { rev: '1', start_time: 5 } }, /run\.start_time/],
  [{ tests: undefined, test: [] }, /'tests' is missing/],
  [{ tests: [null] }, /tests\[0\] is null/],
  [{ tests: [{ name: '' }] }, /tests\[0\]\.name is empty/],
  [{ tests: [{ name: 'é'.repeat(1001) }] }, /2,000 bytes/],
  [{ tests: [{ name: 'a', x: 1, constructor: 2 }] }, /'a'.*'x', 'constructor'.*time, size/],
  [{ tests: [{ name: 'a', time: 1, t: 2 }] }, /both 'time' and 't'/],
])('%j is refused', (overrides, pattern) => {
  const error = refusal(() => read(overrides));
  expect(error.message).toMatch(pattern);
  expect(error.fault).toBe('rule');
});

test("an unknown top-level key gets a warning, but not those of LNT's tools", () => {
  const { warnings } = read({ schema: 'demo', no_errors: 'True', generated_by: 'x', Tests: [] });
  expect(warnings).toEqual([expect.stringContaining("'Tests'")]);
});

describe('samples', () => {
  test.each([
    ['lone values go first', [{ time: [0, -1], hash: 'h' }], 2, { time: [0, -1], hash: ['h'] }],
    ['aliases and quoted numbers', [{ t: [' 1.5\n', '1e3'] }], 2, { time: [1.5, 1000] }],
    [
      'one status covers all',
      [{ time_status: 'FAIL', time: [1, 2] }],
      2,
      { time: [1, 2], time_status: [1, 1] },
    ],
    ['so does a list of one', [{ time: [1, 2], time_status: [2] }], 2, { time: [1, 2], time_status: [2, 2] }],
    [
      'but not a longer list',
      [{ time: [1, 2], time_status: [1, null] }],
      2,
      { time: [1, 2], time_status: [1] },
    ],
    ['nulls keep their place', [{ time: [null, 1, null], size: [] }], 3, { time: [null, 1] }],
    [
      'a repeat adds samples',
      [{ time: [1, 2] }, { time: 3, size: 4 }],
      3,
      { time: [1, 2, 3], size: [null, null, 4] },
    ],
    ['an entry without values adds none', [{}, { time: [null, null] }, { time: 1 }], 1, { time: [1] }],
    ['a test without values has one', [{}, {}], 1, {}],
    ['ids are skipped unless metrics', [{ id: 1, run_id: 2, build_id: 'b' }], 1, { build_id: ['b'] }],
  ])('%s', (_, entries, count, metrics) => {
    expect(samplesOf(...entries)).toEqual([[count, metrics]]);
  });

  test.each([
    ...['fast', '1,5', '', '0x10', '5 ms', 'PASS', true, {}, [[1]]].map((value) => ['time', value]),
    ...[0.5, 'OK', false].map((value) => ['time_status', value]),
    ...[12, 'x'.repeat(257)].map((value) => ['hash', value]),
  ] as [string, unknown][])('%s does not take %j', (metric, value) => {
    expect(refusal(() => samplesOf({ [metric]: value })).message).toContain(`'${metric}' of test 'a'`);
  });

  test.each([NaN, -Infinity, 'nan', '-INFINITY', 'inf', '1e999'])(
    '%p is left out with a warning',
    (value) => {
      const { tests, warnings } = read({ tests: [{ name: 'a', time: [value, 1] }] });
      expect(tests[0]?.metrics.get('time')).toEqual([null, 1]);
      expect(warnings).toEqual([expect.stringContaining("'time' of test 'a'")]);
    },
  );

  test('warnings past the hundredth are counted', () => {
    const { warnings } = read({ tests: [{ name: 'a', time: Array<number>(250).fill(NaN) }] });
    expect(warnings).toHaveLength(101);
    expect(warnings.at(-1)).toContain('150');
  });
});

describe('profiles', () => {
  const [one, two] = [btoa('one'), btoa('two')];

  test('one that stands alone goes to its test and its micro-benchmarks, unless they have their own', () => {
    const names = ['p', 'p.test:a', 'p.test;', 'pp.test:a'].map((name) => ({ name }));
    expect(profilesOf([{ name: 'p', profile: one }, ...names, { name: 'p.test:b', profile: two }])).toEqual([
      ['p', 'one'],
      ['p.test:a', 'one'],
      ['p.test;', null],
      ['pp.test:a', null],
      ['p.test:b', 'two'],
    ]);
  });

  test('it makes a test only when nothing takes it', () => {
    expect(
      profilesOf([{ name: 'p.test:a' }, { name: 'p', profile: one }, { name: 'q', profile: two }]),
    ).toEqual([
      ['p.test:a', 'one'],
      ['q', 'two'],
    ]);
  });

  test('one beside metrics is not passed on', () => {
    expect(profilesOf([{ name: 'p', time: 1, profile: one }, { name: 'p.test:a' }])[1]).toEqual([
      'p.test:a',
      null,
    ]);
  });

  test('equal ones are one array, and a second, different one is a warning', () => {
    const entries = [
      ['a', one],
      ['b', 'b2\r\n5l\n'],
      ['a', one],
      ['a', two],
    ];
    const { tests, warnings } = read({ tests: entries.map(([name, profile]) => ({ name, profile })) });
    expect(tests[0]?.profile).toBe(tests[1]?.profile);
    expect(warnings).toEqual([expect.stringContaining('second, different profile')]);
  });

  test.each(['', 'not base64!', 'b25', 'b2==b25l', 'b===', 5])('%j is refused', (profile) => {
    expect(refusal(() => read({ tests: [{ name: 'prog', profile }] })).message).toMatch(/'prog'.*base64/);
  });
});

// Quadratic work on any of these would run into the test's time limit.
test('long lists, many repeats and many profiles take linear time', () => {
  const many = (entry: (index: number) => object): object[] =>
    Array.from({ length: 50_000 }, (_, i) => entry(i));
  const { tests } = read({
    tests: [
      { name: 'a', time: Array<number>(500_000).fill(1), time_status: 0 },
      ...many((index) => ({ name: 'a', [index % 2 ? 'time' : 'size']: 1 })),
      ...many((index) => ({ name: `p${index}.test:x` })),
      ...many((index) => ({ name: `p${index}`, profile: 'AAAA' })),
    ],
  });
  expect([tests.length, tests[0]?.sampleCount]).toEqual([50_001, 550_000]);
});
