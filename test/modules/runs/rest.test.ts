import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { answer, refusal } from '../../support/client.js';
import { pageBothWays } from '../../support/rest-pages.js';
import { makeSuite, report, type TestSuite } from '../../support/suite.js';

describe('the lists of runs', () => {
  // In order of submission. Runs b and d share their time, and b and c their order.
  const RUNS = [
    ['a', 'm1', '10', '03'],
    ['b', 'm1', '9', '02'],
    ['c', 'm2', '9', '04'],
    ['d', 'm1', '100', '02'],
    ['e', 'm2', '11', '01'],
  ];
  let suite: TestSuite;
  beforeAll(async () => {
    suite = await makeSuite();
    for (const [note, machine, rev, day] of RUNS) {
      await suite.submit(report(rev, [], { machine, run: { note, start_time: `2026-03-${day}` } }));
    }
  });

  test.each([
    ['/runs', 'abcde'],
    ['/runs?machine=&order=&after=&before=&sort=', 'abcde'],
    ['/runs?sort=-submission', 'edcba'],
    ['/runs?sort=start_time', 'ebdac'],
    ['/runs?sort=-start_time', 'cadbe'],
    ['/runs?sort=order', 'bcaed'],
    ['/runs?sort=-order', 'deacb'],
    ['/runs?machine=m2', 'ce'],
    ['/runs?order=9', 'bc'],
    ['/runs?order=9&machine=m1', 'b'],
    ['/runs?machine=nonesuch', ''],
    ['/runs?order=nonesuch', ''],
    ['/runs?after=2026-03-02', 'ac'],
    ['/runs?before=2026-03-02+00:00:00', 'e'],
    ['/runs?after=2026-03-02T00:59:59%2B01:00&before=2026-03-04T00:00:00Z', 'abd'],
    ['/machines/m1/runs', 'abd'],
    ['/machines/m1/runs?sort=-start_time', 'adb'],
    ['/machines/m1/runs?sort=order', 'bad'],
    ['/machines/m2/runs?after=2026-03-01&before=2026-03-05', 'c'],
  ])('%s', async (path, notes) => {
    const runs = await pageBothWays(suite, path);
    expect(runs.map(({ parameters }) => parameters.note).join('')).toBe(notes);
  });

  test.each([
    ['sort=uuid', ["'uuid'", 'start_time', 'order']],
    ['after=yesterday', ["'after'", "'yesterday'", 'ISO 8601']],
    ['before=2026-02-30', ["'before'", '2026-02-30']],
  ])('?%s is 400', async (query, words) => {
    await refusal(400, suite.call('GET', `/runs?${query}`), ...words);
    await refusal(400, suite.call('GET', `/machines/m1/runs?${query}`), ...words);
  });
});

describe('a run', () => {
  const TESTS = [
    { name: 'b/c', time: [3, 1, 2], size: 0, status: 'PASS' },
    { name: 'a', time: [null, -5], hash: '007' },
    { name: 'empty' },
    { name: 'a', bytes: '12', status: 'FAIL' },
  ];
  const SAMPLES = [
    ['a', { hash: '007' }],
    ['a', { time: -5 }],
    ['a', { size: 12, status: 1 }],
    ['b/c', { time: 3, size: 0, status: 0 }],
    ['b/c', { time: 1, status: 0 }],
    ['b/c', { time: 2, status: 0 }],
    ['empty', {}],
  ].map(([test, metrics]) => ({ test, has_profile: false, metrics }));
  let suite: TestSuite;
  let uuid: string;
  beforeAll(async () => {
    suite = await makeSuite();
    const run = { end_time: '2026-03-01 12:30', order_position: 7, note: 'n', jobs: 8, absent: null };
    uuid = await suite.submit(report(5, TESTS, { info: { os: 'linux' }, run }));
    await suite.submit(report(6, [{ name: 'elsewhere', time: 1 }]));
  });

  test('has its other fields as parameters, and is listed alike', async () => {
    const run = await suite.get(`/runs/${uuid}`);
    expect(run).toEqual({
      uuid,
      machine: 'm1',
      order: { rev: '5' },
      start_time: '2026-03-01T12:00:00.000Z',
      end_time: '2026-03-01T12:30:00.000Z',
      parameters: { note: 'n', jobs: '8' },
    });
    expect(await suite.all('/runs?order=5')).toEqual([run]);
    expect(await suite.get(`/runs/${uuid.toUpperCase()}`)).toEqual(run);
  });

  test('has its samples by test, in repetition order', async () => {
    const path = `/runs/${uuid}/samples`;
    expect(await pageBothWays(suite, path)).toEqual(SAMPLES);
    expect(await suite.all(`${path}?has_profile=false`)).toEqual(SAMPLES);
    expect(await suite.all(`${path}?has_profile=true`)).toEqual([]);
    await refusal(422, suite.call('GET', `${path}?has_profile=maybe`), 'has_profile', "'maybe'");
  });

  test("gives one test's samples", async () => {
    const path = (name: string) => `/runs/${uuid}/tests/${name}/samples`;
    expect(await suite.get(path('b/c'))).toEqual({ items: SAMPLES.slice(3, 6) });
    expect(await suite.get(path('elsewhere'))).toEqual({ items: [] });
    await refusal(404, suite.call('GET', path('nonesuch')), "'nonesuch'");
  });

  test('comes back as a report that makes the same run again', async () => {
    const exported = await suite.get(`/runs/${uuid}/report`);
    expect(exported).toMatchObject({ machine: { name: 'm1', os: 'linux' }, run: { order_position: 7 } });
    const other = await makeSuite();
    const copy = await other.submit(exported);
    expect(await other.get(`/runs/${copy}`)).toEqual({ ...(await suite.get(`/runs/${uuid}`)), uuid: copy });
    expect(await other.all(`/runs/${copy}/samples`)).toEqual(SAMPLES);
    expect(await other.get(`/runs/${copy}/report`)).toEqual(exported);
  });

  test('is 404 by an unknown or malformed UUID, or through another suite', async () => {
    const other = await makeSuite();
    for (const id of [randomUUID(), 'not-a-uuid', '1', uuid]) {
      for (const tail of ['', '/report', '/samples', '/tests/a/samples']) {
        await refusal(404, other.call('GET', `/runs/${id}${tail}`), id);
      }
      await refusal(404, other.call('DELETE', `/runs/${id}`), id);
    }
  });
});

test('deleting a run takes its samples, and leaves its machine, order and tests', async () => {
  const suite = await makeSuite();
  const uuid = await suite.submit(report('1'));
  await answer(204, suite.call('DELETE', `/runs/${uuid}`));
  await refusal(404, suite.call('DELETE', `/runs/${uuid}`), uuid);
  expect(await suite.all('/runs')).toEqual([]);
  expect(await suite.all('/query?metric=time')).toEqual([]);
  for (const path of ['/machines/m1', '/orders/1', '/tests/t']) await suite.get(path);
});
