import { expect, test } from '@jest/globals';
import { answer, rest } from '../support/client.js';
import { sharedDatabase } from '../support/database.js';
import { SAMPLE_PROFILE, version1Profile } from '../support/profiles.js';
import { unique } from '../support/suite.js';
import { fileOf, lntq } from './client/support.js';

const ODD = 'a\x9b\u202e\u2066b';
const ESCAPED = String.raw`a\u009b\u202e\u2066b`;

test('a JSON document is printed with escapes, and means the same', async () => {
  const profile = { ...SAMPLE_PROFILE, functions: [{ ...SAMPLE_PROFILE.functions[0]!, name: ODD }] };
  const [functions, report] = await Promise.all([
    lntq(['profile', 'getFunctions', fileOf(version1Profile(profile))]),
    lntq(['importreport', '--machine', ODD, '--order', '1', '-', '-'], { input: 't.exec 1' }),
  ]);
  for (const { stdout } of [functions, report]) expect(stdout).toContain(ESCAPED);
  expect(Object.keys(JSON.parse(functions.stdout))).toEqual([ODD]);
  expect(JSON.parse(report.stdout).machine.name).toBe(ODD);
});

test.each([
  ['an unknown flag', ['submit', `--${ODD}\nx`]],
  ['a bad setting', ['serve', '--port', ODD]],
  ["an operator's failure", ['restore', `${ODD}\nx`]],
])('the message for %s is one line, with escapes', async (_kind, args) => {
  const { stderr } = await lntq(args);
  expect(stderr).toContain(ESCAPED);
  expect(stderr).toMatch(/^error: .*\n$/);
});

test("a key's name is listed with escapes", async () => {
  const name = unique('key');
  await answer(201, rest('POST', '/admin/api-keys', { name: `${name}\u202e`, scope: 'read' }));
  const { url, stop } = await sharedDatabase();
  const { stdout } = await lntq(['key', 'list', '--database-url', url]).finally(stop);
  expect(stdout).toContain(`${name}\\u202e\n`);
});
