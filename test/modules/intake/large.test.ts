import { expect, test } from '@jest/globals';
import { answer, refusal } from '../../support/client.js';
import { SAMPLE_PROFILE, version1Profile } from '../../support/profiles.js';
import { makeSuite, range, report } from '../../support/suite.js';

/** Spaces take a report past the size at which another process reads it. */
const padded = (text: string) => text.padEnd(2 ** 20 + 1);

const profile = version1Profile(SAMPLE_PROFILE).toString('base64');

test('a large report is stored as a small one is, and a repeat of one is a repeat of the other', async () => {
  // More than a batch, and not in the sequence of their names.
  const tests = [
    ...range(10_500).map((i) => ({ name: `t${i}`, time: [i + 1, i + 2], ...(i % 2 && { hash: 'é' }) })),
    { name: 'z😀', bytes: 3, time: 'NaN', profile },
  ];
  const text = JSON.stringify({ ...report('REV', tests), extra: 1 }).replace('"REV"', '1.10');
  const headers = { 'idempotency-key': 'k' };

  async function stored(body: string, repeat: string) {
    const suite = await makeSuite();
    const { run_uuid, warnings } = await answer(201, suite.call('POST', '/runs', body, { headers }));
    expect((await answer(201, suite.call('POST', '/runs', repeat, { headers }))).run_uuid).toBe(run_uuid);
    const { machine, run, tests } = await suite.get(`/runs/${run_uuid}/report`);
    const sized = (await suite.all('/tests?metric=size')).map(({ name }) => name);
    return { warnings, machine, run, tests, sized };
  }

  const [small, large] = await Promise.all([stored(text, padded(text)), stored(padded(text), text)]);
  expect(text.length).toBeLessThan(2 ** 19);
  expect(large).toEqual(small);
  expect(large).toMatchObject({ run: { rev: '1.10' }, sized: ['z😀'] });
  expect(large.warnings).toHaveLength(2);
  expect(large.tests).toHaveLength(tests.length);
  expect(large.tests.filter((each: any) => each.profile)).toMatchObject([{ name: 'z😀', profile }]);
  expect(large.tests.find(({ name }: any) => name === 't9999').time).toEqual([10_000, 10_001]);
});

test.each([
  ['broken JSON', '{"tests": [}'],
  ['null', 'null'],
  ['a repeated key', '{"a": 1, "a": 2}'],
  ['an unknown metric', JSON.stringify(report('1', [{ name: 't', speed: 1 }]))],
  ['a bad profile', JSON.stringify(report('1', [{ name: 't', profile: 'AAAA' }]))],
])('%s gets the same refusal at any size', async (_what, text) => {
  const suite = await makeSuite();
  const small = await refusal(400, suite.call('POST', '/runs', text));
  expect(await refusal(400, suite.call('POST', '/runs', padded(text)))).toEqual(small);
});
