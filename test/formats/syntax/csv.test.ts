import { expect, test } from '@jest/globals';
import { writeCsv } from '../../../src/formats/syntax/csv.js';

test('text is quoted, numbers stay numbers, and nothing is an empty cell', () => {
  expect(
    writeCsv([
      ['a,"b"\nc', -1.5, null],
      ['é', 1e-9, undefined],
    ]),
  ).toBe('\uFEFF"a,""b""\nc",-1.5,\r\n"é",1e-9,\r\n');
});

test.each(['=1+1', '+1', '-2+3', '@SUM(A1)', '  =1', '\tx', '＝1'])('%j cannot run as a formula', (text) => {
  expect(writeCsv([[text]])).toBe(`\uFEFF"'${text}"\r\n`);
});

test('nor can what follows a separator of another locale', () => {
  expect(writeCsv([['a;=1+1;b-c']])).toBe(`\uFEFF"a;'=1+1;b-c"\r\n`);
});
