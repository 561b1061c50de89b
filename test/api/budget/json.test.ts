import { expect, test } from '@jest/globals';
import { writeJson } from '../../../src/api/budget/json.js';
import { JsonText } from '../../../src/api/json-text.js';
import { range } from '../../support/suite.js';

const LONG = '"\u0001é😀'.repeat(500_000);
const WIDE = Object.fromEntries(range(80_000).map((i) => [`k"${i}`, i % 3 ? i : null]));

test.each<[string, unknown]>([
  ['a long string', LONG],
  ['a long list', range(1_100_000)],
  ['large items among small ones', [LONG, 1, 2, { a: LONG }, [], [[LONG]], null, LONG]],
  ['one large object many times', { first: WIDE, others: [WIDE, { WIDE }, WIDE] }],
  ['stored texts', [new JsonText('{}'), { a: new JsonText(JSON.stringify(WIDE)) }, new JsonText('{"a":1}')]],
  ['members that are left out', { a: undefined, b: LONG, c: undefined, d: {} }],
])('%s is written as JSON.stringify writes it', async (_, value) => {
  expect((await writeJson(value)) === JSON.stringify(value)).toBe(true);
});

test('the limit counts bytes, with escapes', async () => {
  const bytes = Buffer.byteLength(JSON.stringify([LONG]));
  expect(await writeJson([LONG], bytes)).toHaveLength(JSON.stringify([LONG]).length);
  await expect(writeJson([LONG], bytes - 1)).rejects.toThrow('size limit');
});
