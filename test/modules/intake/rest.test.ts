import { beforeAll, describe, expect, test } from '@jest/globals';
import { answer, refusal } from '../../support/client.js';
import { makeSuite, report, type TestSuite } from '../../support/suite.js';

const uuidsIn = async (suite: TestSuite) => (await suite.all('/runs')).map(({ uuid }) => uuid);

const contentsOf = (suite: TestSuite) =>
  Promise.all(['/machines', '/orders', '/runs', '/tests', '/query?metric=time'].map(suite.get));

test('a submission answers with where the run is', async () => {
  const suite = await makeSuite();
  const response = await suite.call('POST', '/runs?detect=false', report('1'));
  const { run_uuid } = await answer(201, response);
  const result_url = `/api/v5/${suite.name}/runs/${run_uuid}`;
  expect(response.json).toEqual({ success: true, run_uuid, result_url, warnings: [] });
  expect(response.headers.get('location')).toBe(result_url);
  expect(await uuidsIn(suite)).toEqual([run_uuid]);
});

test('values that are not finite are left out, each with a warning', async () => {
  const suite = await makeSuite();
  const body = JSON.stringify(report('1', [{ name: 't', time: '@' }])).replace('"@"', '[NaN, 2, 1e999]');
  const { run_uuid, warnings } = await answer(201, suite.call('POST', '/runs', body));
  expect(warnings).toEqual([expect.stringContaining('NaN'), expect.stringContaining('Infinity')]);
  const samples = await suite.all(`/runs/${run_uuid}/samples`);
  expect(samples.map(({ metrics }) => metrics)).toEqual([{}, { time: 2 }, {}]);
});

test('on_existing_run rejects, keeps or replaces', async () => {
  const suite = await makeSuite();
  const elsewhere = await suite.submit(report('1', undefined, { machine: 'm2' }));
  const first = await suite.submit(report('1'));
  for (const query of ['', '?on_existing_run=reject']) {
    const repeat = suite.call('POST', `/runs${query}`, report('1'));
    await refusal(409, repeat, first, 'on_existing_run', 'replace', 'create');
  }
  const second = await suite.submit(report('1'), '?on_existing_run=create');
  expect(await uuidsIn(suite)).toEqual([elsewhere, first, second]);

  const third = await suite.submit(report('1', [{ name: 't', time: 9 }]), '?on_existing_run=replace');
  expect(await uuidsIn(suite)).toEqual([elsewhere, third]);
  expect([first, second]).not.toContain(third);
  expect(await suite.all('/query?metric=time&machine=m1')).toMatchObject([{ value: 9 }]);
});

test('on_machine_conflict rejects or updates, and new keys are simply added', async () => {
  const suite = await makeSuite();
  const withInfo = (rev: number, info: object) => report(rev, [], { info });
  const storedInfo = async () => (await suite.get('/machines/m1')).info;
  await suite.submit(withInfo(1, { os: 'linux' }));
  await suite.submit(withInfo(2, { cores: 8, os: null }));

  const changed = withInfo(3, { os: 'plan9', disk: 'ssd' });
  await refusal(409, suite.call('POST', '/runs', changed), "'os'", 'linux', 'plan9', 'on_machine_conflict');
  expect(await storedInfo()).toEqual({ os: 'linux', cores: '8' });
  await suite.submit(changed, '?on_machine_conflict=update');
  expect(await storedInfo()).toEqual({ os: 'plan9', cores: '8', disk: 'ssd' });
});

describe('an idempotency key', () => {
  const post = (suite: TestSuite, body: unknown, key = 'build-1') =>
    suite.call('POST', '/runs?on_existing_run=create', body, { headers: { 'idempotency-key': key } });

  test('gives a repeat the first answer, even once the run has gone', async () => {
    const suite = await makeSuite();
    const body = report('1', [{ name: 't', time: 'nan' }]);
    const first = await answer(201, post(suite, body));
    expect(first.warnings).toHaveLength(1);
    expect(await answer(201, post(suite, body))).toEqual(first);
    expect(await uuidsIn(suite)).toEqual([first.run_uuid]);

    await answer(204, suite.call('DELETE', `/runs/${first.run_uuid}`));
    expect(await answer(201, post(suite, body))).toEqual(first);
    expect(await uuidsIn(suite)).toEqual([]);
  });

  test('belongs to one report in one suite', async () => {
    const [suite, other] = [await makeSuite(), await makeSuite()];
    await answer(201, post(suite, report('1')));
    await refusal(409, post(suite, report('2')), "'build-1'");
    await answer(201, post(suite, report('1'), 'build-2'));
    await answer(201, post(other, report('2')));
    expect(await uuidsIn(suite)).toHaveLength(2);
  });

  test('tells apart orders that are equal only as numbers', async () => {
    const suite = await makeSuite();
    const at = (rev: string) => JSON.stringify(report('@')).replace('"@"', rev);
    await answer(201, post(suite, at('1.1')));
    await refusal(409, post(suite, at('1.10')), "'build-1'");
  });

  test('is not used up by a refusal, and has a length limit', async () => {
    const suite = await makeSuite();
    await refusal(400, post(suite, report('')));
    await answer(201, post(suite, report('1')));
    await refusal(400, post(suite, report('1'), 'k'.repeat(257)), '256');
  });
});

describe('a refused report changes nothing', () => {
  const NEW_TEST = { name: 'new', time: 1 };
  const fresh = (run = {}) => report('2', [NEW_TEST], { machine: 'new', run });
  let suite: TestSuite;
  let before: unknown;
  beforeAll(async () => {
    suite = await makeSuite();
    await suite.submit(report('1', undefined, { info: { os: 'linux' }, run: { order_position: 1 } }));
    before = await contentsOf(suite);
  });

  test.each([
    ['not JSON', '{"format_version": ', 400, ['JSON']],
    ['empty', '', 400, ['JSON']],
    ['a list', [], 400, ['JSON object']],
    ['null', null, 400, ['JSON object']],
    ['no version', { ...fresh(), format_version: undefined }, 400, ['format_version', 'missing']],
    ['a number for a version', { ...fresh(), format_version: 2 }, 400, ['format_version', '"2"']],
    ['an old report', { Machine: {}, Run: {}, Tests: [] }, 400, ['before version 2']],
    ["another suite's", { ...fresh(), schema: 'nts' }, 400, ["'nts'"]],
    ['no machine name', { ...fresh(), machine: {} }, 400, ['machine.name']],
    ['no order', fresh({ rev: undefined }), 400, ['run.rev']],
    ['a bad time', fresh({ start_time: 'noon' }), 400, ['start_time', "'noon'"]],
    ['a NUL', fresh({ note: 'a\0b' }), 400, ['NUL', 'run.note']],
    ['a lone surrogate', fresh({ note: '\ud800' }), 400, ['surrogate', 'run.note']],
    ['an unknown metric', report('1', [NEW_TEST, { name: 'u', speed: 1 }]), 400, ["'u'", "'speed'", 'score']],
    ['a bad value', report('1', [NEW_TEST, { name: 'u', time: 'fast' }]), 400, ["'u'", "'fast'"]],
    ['a changed machine', report('1', [NEW_TEST], { info: { os: 'plan9', cpu: 'arm' } }), 409, ["'os'"]],
    ['a moved order', fresh({ rev: '1', order_position: 2 }), 409, ['order_position']],
  ])('%s', async (_what, body, status, words) => {
    await refusal(status, suite.call('POST', '/runs?on_existing_run=replace', body), ...words);
    expect(await contentsOf(suite)).toEqual(before);
  });

  test.each([
    ['on_existing_run', 'reject, replace, create'],
    ['on_machine_conflict', 'reject, update'],
    ['detect', 'true or false'],
  ])('a bad %s', async (option, choices) => {
    await refusal(422, suite.call('POST', `/runs?${option}=maybe`, fresh()), option, "'maybe'", choices);
    expect(await contentsOf(suite)).toEqual(before);
  });
});

test('a replacement warns when the old run had tests that it lacks', async () => {
  const suite = await makeSuite();
  const replace = async (...names) =>
    (
      await answer(
        201,
        suite.call(
          'POST',
          '/runs?on_existing_run=replace',
          report(
            '1',
            names.map((name) => ({ name })),
          ),
        ),
      )
    ).warnings;
  expect([await replace('a', 'b'), await replace('a', 'b', 'c')]).toEqual([[], []]);
  expect(await replace('a')).toEqual([expect.stringContaining('had 2 tests that this one lacks')]);
});
