import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { reportJsonSchema } from '../../../src/formats/report/json-schema.js';
import { readReport } from '../../../src/formats/report/report.js';
import type { SuiteDefinition } from '../../../src/formats/suite/definition.js';
import { readSuiteFile } from '../../../src/formats/suite/file.js';
import { attempt, NOW, refusal, SEEDED } from '../support.js';

const FILE = `format_version: 2
name: demo
run_fields:
- name: rev
  order: true
metrics:
- name: größe
`;

const read = (text: string): SuiteDefinition => readSuiteFile(Buffer.from(text));

test.each([
  ['gzip', gzipSync(FILE)],
  ['UTF-16 with Windows line ends', Buffer.from(`\ufeff${FILE.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['bare carriage returns', Buffer.from(FILE.replaceAll('\n', '\r'))],
  ['a YAML 1.1 boolean', Buffer.from(FILE.replace('true', 'Yes'))],
  ['an empty key', Buffer.from(`${FILE}machine_fields:\n`)],
])('a file with %s reads as the plain one', (_, bytes) => {
  expect(readSuiteFile(bytes)).toEqual(read(FILE));
});

test('anchors and merge keys share settings', () => {
  const { metrics } = read(`${FILE}- &base {name: no, unit: s}\n- {name: b, <<: *base}\n`);
  expect(metrics.slice(1)).toMatchObject([
    { name: 'no', unit: 's' },
    { name: 'b', unit: 's' },
  ]);
});

const bomb = Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`).join('\n');

test.each([
  ['an unknown field', `${FILE}  units: s\n`, /metrics\[0\] \(line 7\) has the unknown field 'units'/],
  ['a broken rule', `${FILE}- name: größe\n`, /line 8.*duplicate/],
  ['a repeated key', `${FILE}name: again\n`, /line 8: the key 'name' is repeated/],
  ['a tab', `${FILE}\tunit: s\n`, /line 8.*'\\tunit: s'/],
  ['a no-break space', FILE.replace(': 2', ':\u00a02'), /line 1.*\\u00a0/],
  ['two documents', `${FILE}---\n${FILE}`, /line 8.*second document/],
  ['an escaped NUL', `${FILE}  unit: "\\0"\n`, /line 8 has a NUL/],
  ['an unknown tag', 'name: !thing x', /line 1.*!thing/],
  ['a cycle', 'a: &a [*a]', /line 1: the alias 'a'/],
  ['an alias bomb', `a0: &a0 x\n${bomb}`, /line \d+.*aliases/],
  ['33 levels', '['.repeat(33) + ']'.repeat(33), /line 1.*32 levels/],
  ['very deep brackets', '['.repeat(200_000), /line 1.*32 levels/],
  ['very deep lists', '- '.repeat(200_000), /line 1.*32 levels/],
  ['only a comment', '# nothing\n', /empty/],
])('%s is refused', (_, text, pattern) => {
  expect(refusal(() => read(text)).message).toMatch(pattern);
});

test('gzip that is damaged or too large is refused', () => {
  expect(refusal(() => readSuiteFile(gzipSync(FILE).subarray(0, 30))).message).toContain('damaged gzip');
  expect(refusal(() => readSuiteFile(gzipSync(' '.repeat(2 ** 21)))).message).toContain('1 MiB');
});

test('any damage gives a definition or a FormatError', () => {
  const piece = fc.constantFrom(
    '\n',
    ' ',
    ': ',
    '- ',
    '? ',
    '[',
    '}',
    '"',
    '&a ',
    '*a',
    '<<: ',
    '!!set ',
    '|',
    '%',
    '---',
  );
  fc.assert(
    fc.property(fc.nat(FILE.length), fc.array(piece), (at, pieces) => {
      attempt(() => read(FILE.slice(0, at) + pieces.join('') + FILE.slice(at)));
    }),
    SEEDED,
  );
});

describe('the built-in suites', () => {
  const builtIn = (name: string): SuiteDefinition =>
    readSuiteFile(readFileSync(new URL(`../../../schemas/${name}.yaml`, import.meta.url)));
  const realMetrics = (name: string): unknown[] =>
    builtIn(name)
      .metrics.filter(({ type }) => type === 'Real')
      .map((metric) => [metric.name, ...metric.aliases, metric.status_field]);

  test('have their aliases and status fields', () => {
    expect(realMetrics('nts')).toEqual([
      ['execution_time', 'exec', 'execution_status'],
      ['compile_time', 'compile', 'compile_status'],
      ['score', null],
      ['mem_bytes', 'mem', null],
      ['code_size', 'size', null],
    ]);
    expect(realMetrics('compile')).toEqual([
      ['user_time', 'user', 'user_status'],
      ['sys_time', 'sys', 'sys_status'],
      ['wall_time', 'wall', 'wall_status'],
      ['size_bytes', 'size', 'size_status'],
      ['mem_bytes', 'mem', 'mem_status'],
    ]);
  });

  test("nts takes the example in the report's schema", () => {
    expect(readReport(reportJsonSchema.example, builtIn('nts'), NOW).warnings).toEqual([]);
  });
});
