import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { FormatError } from '../../../src/formats/format-error.js';
import {
  isOldReport,
  parseReportText,
  suiteOfOldReport,
  upgradeReport,
} from '../../../src/formats/report/old/upgrade.js';
import { readReport } from '../../../src/formats/report/report.js';
import { readSuiteFile } from '../../../src/formats/suite/file.js';
import { oldReport, plistOf } from '../../support/old-report.js';
import { SEEDED } from '../support.js';

const nts = readSuiteFile(readFileSync('schemas/nts.yaml'));
const compile = readSuiteFile(readFileSync('schemas/compile.yaml'));

const upgrade = (document: unknown, suite = nts): any => upgradeReport(document, suite);
const read = (text: string) =>
  readReport(JSON.parse(JSON.stringify(upgrade(parseReportText(text)))), nts, new Date(0));

describe('upgrading', () => {
  test('tells the versions apart', () => {
    expect([oldReport('nts'), { format_version: '2' }, [], null].map(isOldReport)).toEqual([
      true,
      false,
      false,
      false,
    ]);
    expect([oldReport('compile'), { Run: {} }, 1].map(suiteOfOldReport)).toEqual([
      'compile',
      undefined,
      undefined,
    ]);
  });

  test("gathers each test's metrics, statuses and profiles", () => {
    const tests = {
      'a.c.exec': [1, 2],
      'b.score': [5],
      'a.c.exec.status': [0, 1, 0],
      'a.c.profile': ['AAAA'],
    };
    const old = oldReport('nts', tests, { info: { name: 'host', 'hw.model': 'X' }, run: { jobs: 4 } });
    old.Tests.push({ Name: 'nts.a.c.exec', Data: [3], Info: {} });
    expect(upgrade(old)).toEqual({
      format_version: '2',
      machine: { name: 'bot', hostname: 'host', 'hw.model': 'X' },
      run: {
        llvm_project_revision: '77',
        start_time: '2026-02-01 09:00:00',
        end_time: '2026-02-01 09:30:00',
        jobs: '4',
      },
      tests: [
        { name: 'a.c', execution_time: [1, 2, 3], execution_status: [0, 1, 0] },
        { name: 'b', score: [5] },
        { name: 'a.c', profile: 'AAAA' },
      ],
    });
  });

  test.each([
    [[1], [1, 1, 1]],
    [
      [2, true],
      [1, 1, 1],
    ],
    [
      [0, 1],
      [1, 1, 1],
    ],
    [
      [0, 0],
      [0, 0],
    ],
    [
      [null, 1],
      [null, 1],
    ],
  ])('the statuses %j of three repetitions become %j', (given, stored) => {
    const old = oldReport('nts', { 'a.exec': [1, 2], 'a.execution_time': [3], 'a.exec.status': given });
    expect(upgrade(old).tests).toEqual([{ name: 'a', execution_time: [1, 2, 3], execution_status: stored }]);
  });

  test("renames the compile suite's machine keys", () => {
    const old = oldReport('compile', {}, { info: { 'hw.model': 'X', 'kern.version': 'Y' } });
    expect(upgrade(old, compile).machine).toEqual({ name: 'bot', hardware: 'X', os_version: 'Y' });
  });

  test.each([
    [
      'JSON',
      JSON.stringify(oldReport('nts', { 'a.exec': [9] }))
        .replace('" 77"', '1.10')
        .replace('[9]', '[NaN]'),
    ],
    [
      'a plist',
      plistOf(oldReport('nts', { 'a.exec': [9] }))
        .replace('<string> 77</string>', '<real>1.10</real>')
        .replace('>9<', '>nan<'),
    ],
  ])('keeps the spelling of an order, and the warning about NaN, from %s', (_, text) => {
    expect(read(text)).toMatchObject({
      order: { fields: { llvm_project_revision: '1.10' } },
      warnings: [expect.stringContaining('NaN')],
    });
  });

  test('leaves an unknown key for the reader to warn of', () => {
    expect(read(JSON.stringify({ ...oldReport('nts'), Notes: 'x' })).warnings).toEqual([
      expect.stringContaining("'Notes'"),
    ]);
  });

  const withTest = (entry: unknown) => ({ ...oldReport('nts'), Tests: [entry] });
  test.each([
    [oldReport('nts', { 'a.speed': [1] }), "'nts.a.speed'; expected a name that ends in"],
    [oldReport('nts', { 'a.score.status': [1] }), "'score' has no status"],
    [oldReport('nts', {}, { info: { name: 'a', hostname: 'b' } }), "both become 'hostname'"],
    [oldReport('nts', {}, { run: { llvm_project_revision: '78' } }), "both become 'llvm_project_revision'"],
    [oldReport('nts', {}, { run: { run_order: null } }), 'Run.Info.run_order is null'],
    [withTest({ Name: 'other.a.exec', Data: [1] }), 'nts.TEST.METRIC'],
    [withTest({ Name: 'nts.a.exec' }), "Data of 'nts.a.exec' is missing"],
    [withTest({ Name: 'nts.a.exec', Data: [1], Info: { flags: '-O2' } }), "'flags'"],
    [{ ...oldReport('nts'), tests: [] }, 'mixes'],
  ])('refusal %#', (document, words) => {
    expect(() => upgrade(document)).toThrow(words);
  });
});

describe('property lists', () => {
  test('have every type, whatever the line ends', () => {
    const text = `\n<?xml version="1.0"?>\r\n<plist><array><!-- note --><true/><false/><integer> +07 </integer>
      <real>-inf</real><date>2026-02-01T09:00:00Z</date><data>AA\r\n\tAA</data><string/><dict/>
      <string>&lt;&#xe9;<![CDATA[&]]></string></array></plist>`;
    expect(parseReportText(text)).toEqual([
      true,
      false,
      7,
      -Infinity,
      '2026-02-01T09:00:00Z',
      'AAAA',
      '',
      {},
      '<é&',
    ]);
  });

  test.each([
    ['<html/>', 'expected plist'],
    ['<plist>\n<real>1,5</real></plist>', "line 2, column 7: <real> cannot hold '1,5'"],
    ['<plist><dict><key>a</key></dict></plist>', 'has no value'],
    ['<plist><dict><key>a</key><true/><key>a</key><true/></dict></plist>', 'repeated'],
    ['<plist><dict><true/></dict></plist>', 'expected key'],
    ['<plist><array>1</array></plist>', "the text '1'"],
    ['<plist><true/><true/></plist>', 'closing tag'],
    ['<plist><array>', 'unclosed'],
    [`<plist>${'<array>'.repeat(33)}`, 'limit of 32'],
    ['<!DOCTYPE plist [<!ENTITY a "b">]><plist><string>&a;</string></plist>', 'undefined entity'],
  ])('refuse %j', (text, words) => {
    expect(() => parseReportText(text)).toThrow(words);
  });
});

describe('fuzzing', () => {
  test('every value arrives, from JSON and from a plist', () => {
    const name = fc.string({ unit: fc.constantFrom(...'a./ <&é日'), maxLength: 8 }).map((text) => `t${text}`);
    const values = fc.array(
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
      { minLength: 1 },
    );
    fc.assert(
      fc.property(fc.dictionary(name, values), (tests) => {
        const old = oldReport(
          'nts',
          Object.fromEntries(Object.entries(tests).map(([key, data]) => [`${key}.exec`, data])),
        );
        for (const text of [JSON.stringify(old), plistOf(old)]) {
          expect(read(text).tests.map((each) => [each.name, each.metrics.get('execution_time')])).toEqual(
            Object.entries(tests),
          );
        }
      }),
      SEEDED,
    );
  });

  const sample = oldReport('nts', { 'a.exec': [1.5], 'a.exec.status': [0] });
  test.each([JSON.stringify(sample), plistOf(sample)])(
    'damage gives a report or a FormatError (%#)',
    (text) => {
      const patch = fc.oneof(
        fc.string({ maxLength: 3 }),
        fc.constantFrom('<dict>', '</array>', '&#0;', 'null', '[]'),
      );
      fc.assert(
        fc.property(fc.nat(text.length), fc.nat(20), patch, (at, length, added) => {
          try {
            read(text.slice(0, at) + added + text.slice(at + length));
          } catch (error) {
            expect(error).toBeInstanceOf(FormatError);
          }
        }),
        SEEDED,
      );
    },
  );
});
