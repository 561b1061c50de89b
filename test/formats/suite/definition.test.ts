import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { FormatError } from '../../../src/formats/format-error.js';
import {
  readSuiteDefinition,
  suiteDefinitionJsonSchema,
  type SuiteDefinition,
} from '../../../src/formats/suite/definition.js';
import { attempt, refusal, SEEDED } from '../support.js';

const order = { name: 'rev', order: true };

function read(overrides: object): SuiteDefinition {
  return readSuiteDefinition({ format_version: '2', name: 'demo', run_fields: [order], ...overrides });
}

test('every default is filled in', () => {
  expect(
    read({
      format_version: 2,
      metrics: [{ name: 'time' }],
      machine_fields: [{ name: 'os', display_name: 'OS' }],
    }),
  ).toEqual({
    format_version: '2',
    name: 'demo',
    main_branch: null,
    repository: null,
    metrics: [
      {
        name: 'time',
        type: 'Real',
        display_name: 'time',
        unit: null,
        unit_abbrev: null,
        bigger_is_better: false,
        ignore_same_hash: false,
        aliases: [],
        status_field: null,
        min_change: 0.01,
        detect: true,
      },
    ],
    run_fields: [{ name: 'rev', display_name: 'rev', order: true, sort: 'value' }],
    machine_fields: [{ name: 'os', display_name: 'OS' }],
  });
});

test('a status field is found by its first word unless one is given, and stays so when read again', () => {
  const suite = read({
    metrics: [
      { name: 'run_time' },
      { name: 'run_size', status_field: null },
      { name: 'runs' },
      { name: 'score', status_field: 'run_exit' },
      { name: 'run_exit', type: 'Status' },
      { name: 'run_status', type: 'Status' },
    ],
  });
  expect(suite.metrics.map((metric) => metric.status_field)).toEqual([
    'run_status',
    null,
    null,
    'run_exit',
    null,
    null,
  ]);
  expect(readSuiteDefinition(suite)).toEqual(suite);
});

test.each([
  [{ a: 1, b: 2, metrics: [{ name: 'm', c: 3 }] }, /'c'.*'a', 'b'/],
  [{ name: undefined }, /name is missing/],
  [{ name: '' }, /name is empty/],
  [{ format_version: undefined }, /format_version is missing/],
  [{ metrics: {} }, /metrics is an object; expected a list/],
  [{ metrics: [{ name: 'm', type: 5 }] }, /metrics\[0\]\.type is the number 5/],
  [{ metrics: [{ name: 'm', detect: 'no' }] }, /true or false/],
  [{ name: '1st', typo: 1 }, /'typo'/],
])('%j has the wrong shape', (overrides, pattern) => {
  const error = refusal(() => read(overrides));
  expect(error.message).toMatch(pattern);
  expect(error.fault).toBe('shape');
});

test.each([
  [{ format_version: '1' }, /expected '2'/],
  [{ name: 'my-suite' }, /a letter followed by/],
  [{ name: 'admin' }, /reserved/],
  [{ name: 'x'.repeat(65) }, /64 characters/],
  [{ run_fields: undefined }, /no order field/],
  [{ run_fields: [{ name: 'rev' }] }, /no order field/],
  [{ run_fields: ['a', 'b', 'c', 'd', 'e', 'f'].map((name) => ({ name, order: true })) }, /6 order fields/],
  [{ run_fields: [order, order] }, /duplicate of run_fields\[0\]/],
  [{ run_fields: [order, { name: 'end_time' }] }, /reserved/],
  [{ run_fields: [{ name: 'tag', order: true }] }, /reserved/],
  [{ run_fields: [order, { name: 'b', sort: 'arrival' }] }, /order: true/],
  [{ machine_fields: [{ name: 'name' }] }, /reserved/],
  [{ metrics: [{ name: 'm', type: 'Integer' }] }, /'Integer'; expected 'Real'/],
  [{ metrics: [{ name: 'profile' }] }, /reserved/],
  [{ metrics: [{ name: '__proto__' }] }, /starts with a letter/],
  [{ metrics: [{ name: 'a', aliases: ['b'] }, { name: 'b' }] }, /aliases\[0\] is 'b', a duplicate/],
  [{ metrics: [{ name: 'a', status_field: 'b' }, { name: 'b' }] }, /Status metric/],
  [{ metrics: [{ name: 'a', min_change: -1 }] }, /not negative/],
  [{ metrics: [{ name: 'a', unit: '\0' }] }, /NUL/],
])('%j breaks a rule', (overrides, pattern) => {
  const error = refusal(() => read(overrides));
  expect(error.message).toMatch(pattern);
  expect(error.fault).toBe('rule');
});

test('a huge definition is refused in few words', () => {
  expect(refusal(() => read({ metrics: Array<number>(500_000).fill(1) })).message).toContain('50,000 values');
  expect(refusal(() => read({ metrics: Array<number>(900).fill(1) })).message).toContain('not shown: 880');
});

test('any value in any place gives a FormatError or a definition that reads back the same', () => {
  const keys = ['name', 'type', 'display_name', 'unit', 'aliases', 'status_field', 'min_change'];
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(...keys), (value, key) => {
      for (const overrides of [
        { metrics: [{ name: 'm', [key]: value }] },
        { run_fields: value },
        { name: value },
      ]) {
        const suite = attempt(() => read(overrides));
        if (!(suite instanceof FormatError)) expect(readSuiteDefinition(suite)).toEqual(suite);
      }
    }),
    SEEDED,
  );
});

test.each([
  ['input', ['format_version', 'name']],
  [
    'output',
    ['format_version', 'name', 'main_branch', 'repository', 'metrics', 'run_fields', 'machine_fields'],
  ],
] as const)('the %s schema stands alone and has a valid example', (io, required) => {
  const schema = suiteDefinitionJsonSchema(io) as { example: unknown };
  expect(schema).toMatchObject({ required });
  expect(JSON.stringify(schema)).not.toMatch(/"\$ref"|"\$schema"|"const"|"type":"null"/);
  expect(readSuiteDefinition(schema.example).name).toBe('storage');
});
