import { describe, expect, test } from '@jest/globals';
import { answer, query, refusal } from '../../support/client.js';
import { sharedDatabase } from '../../support/database.js';
import { changesOf, raised, regressionsOf, spansOf, submitHistory } from '../../support/history.js';
import { hold } from '../../support/hold.js';
import { SAMPLE_PROFILE, version1Profile } from '../../support/profiles.js';
import { namesOf } from '../../support/rest-pages.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

const patch = (suite: TestSuite, name: string, body: object) =>
  answer(200, suite.call('PATCH', `/tests/${name}`, body));

const profileOf = (cycles: number) =>
  version1Profile({ ...SAMPLE_PROFILE, counters: { ...SAMPLE_PROFILE.counters, cycles } }).toString('base64');

const samplesOf = async (suite: TestSuite, uuid: string) =>
  (await suite.all(`/runs/${uuid}/samples`)).map(({ test, metrics }) => [test, metrics]);

const compare = async (suite: TestSuite, tests: object[]) => {
  const body = { metric: 'size', baseline: { machine: 'm1' }, candidate: { report: report('x', tests) } };
  return (await answer(200, suite.call('POST', '/compare', body))).items;
};

describe('renaming a test', () => {
  test('leaves the old name for every look-up, and keeps titles true', async () => {
    const suite = await makeSuite();
    await submitHistory(suite, 0, 12, (i) => [raised('a/old', i, 11)]);
    const { id } = (await query(`{ suite(name: "${suite.name}") { test(name: "a/old") { id } } }`)).suite
      .test;
    const response = await suite.call('PATCH', '/tests/a/old', { name: 'a/new' });
    expect(response.json).toEqual({ name: 'a/new', aliases: ['a/old'] });
    const uuid = await suite.submit(report(12, [{ name: 'a/old', size: 120, profile: profileOf(1) }]));
    await suite.examined();

    expect(await suite.all('/tests')).toEqual([{ name: 'a/new' }]);
    expect(await suite.get('/tests/a/old')).toEqual(response.json);
    for (const sort of ['test', 'order'])
      expect(await suite.all(`/query?metric=size&test=a/old&test=a/new&sort=${sort}`)).toHaveLength(13);
    expect((await suite.get(`/runs/${uuid}/tests/a/old/samples`)).items).toHaveLength(1);
    await suite.get(`/runs/${uuid}/tests/a/old/profile`);
    expect(await suite.all('/field-changes?status=all&test=a/old')).toMatchObject([{ test: 'a/new' }]);
    expect(await suite.all('/regressions?test=a/old')).toMatchObject([{ title: 'size +20% in a/new' }]);
    const { suite: found } = await query(`{ suite(name: "${suite.name}") {
      test(name: "a/old") { id aliases }
      fieldChanges(status: ALL, tests: ["a/old"]) { totalCount }
      runs(profiledTest: "a/old") { nodes { samples(test: "a/old") { totalCount } } } } }`);
    expect(found).toEqual({
      test: { id, aliases: ['a/old'] },
      fieldChanges: { totalCount: 1 },
      runs: { nodes: [{ samples: { totalCount: 1 } }] },
    });
    const sizes = ['a/old', 'a/new'].map((name, i) => ({ name, size: 200 + 100 * i }));
    expect(await compare(suite, sizes)).toMatchObject([
      { test: 'a/new', candidate: 250, status: 'regressed' },
    ]);
  });

  test("follows chains and goes back, but takes no other test's alias until that is dropped", async () => {
    const suite = await makeSuite();
    await suite.submit(report(1, [{ name: 'a' }, { name: 'z' }]));
    await patch(suite, 'a', { name: 'b' });
    expect(await patch(suite, 'b', { name: 'c' })).toEqual({ name: 'c', aliases: ['a', 'b'] });
    expect(await patch(suite, 'a', { name: 'c' })).toEqual({ name: 'c', aliases: ['a', 'b'] });
    expect(await patch(suite, 'c', { name: 'a' })).toEqual({ name: 'a', aliases: ['b', 'c'] });

    await refusal(409, suite.call('PATCH', '/tests/z', { name: 'b' }), "alias of the test 'a'");
    await refusal(400, suite.call('PATCH', '/tests/z', { name: 'y', drop_aliases: ['b'] }), "no alias 'b'");
    await patch(suite, 'a', { drop_aliases: ['b'] });
    expect(await patch(suite, 'z', { name: 'b', drop_aliases: ['z'] })).toEqual({ name: 'b' });
    expect(await patch(suite, 'a', { name: 'b' })).toEqual({ name: 'b', aliases: ['a', 'c'] });

    await refusal(404, suite.call('PATCH', '/tests/z', { name: 'y' }), "'z'");
    for (const name of [' ', 'é'.repeat(1001), 'a\0'])
      await refusal(400, suite.call('PATCH', '/tests/b', { name }));
    const other = await makeSuite();
    await other.submit(report(1, [{ name: 'a' }]));
    expect(await other.all('/tests')).toEqual([{ name: 'a' }]);
  });

  test('loses no sample of a run that has both names: stored, in the trash or sent later', async () => {
    const suite = await makeSuite();
    const both = [
      { name: 'new', time: [1, 2], size: 10, profile: profileOf(1) },
      { name: 'old', time: 3, status: 1, size: 30, score: 7, profile: profileOf(2) },
    ];
    const pooled = [{ time: 1, size: 10 }, { time: 2 }, { time: 3, status: 1, size: 30, score: 7 }];
    const [stored, trashed] = [await suite.submit(report(1, both)), await suite.submit(report(2, both))];
    const alone = await suite.submit(report(3, [both[1]], { machine: 'm2' }));
    const empty = await suite.submit(report(4, [{ name: 'new' }, { name: 'old', size: 5 }]));
    for (const uuid of [trashed, alone]) await answer(204, suite.call('DELETE', `/runs/${uuid}`));

    const { updateTest } = await query(`mutation {
      updateTest(input: { suite: "${suite.name}", name: "old", newName: "new" }) { test { name } deletedId } }`);
    expect(updateTest).toEqual({ test: { name: 'new' }, deletedId: expect.any(String) });
    expect(namesOf(await suite.all('/tests?machine=m1&metric=score'))).toEqual(['new']);
    const later = await answer(201, suite.call('POST', '/runs', report(5, both)));
    expect(later.warnings).toEqual([expect.stringContaining('different profiles')]);

    const trash = await suite.all('/trash');
    for (const { uuid } of trash) await answer(200, suite.call('POST', `/trash/${uuid}/restore`));
    for (const uuid of [stored, trashed, later.run_uuid])
      expect(await samplesOf(suite, uuid)).toEqual(pooled.map((metrics) => ['new', metrics]));
    expect(await samplesOf(suite, empty)).toEqual([['new', { size: 5 }]]);
    const cyclesOf = async (uuid: string) =>
      (await suite.get(`/runs/${uuid}/tests/new/profile`)).counters.cycles;
    expect(await Promise.all([stored, trashed, alone, trash[0].uuid].map(cyclesOf))).toEqual([1, 1, 2, 2]);
  });

  test('pools two names that are thousands of tests apart in one report', async () => {
    const suite = await makeSuite();
    await suite.submit(report(1, [{ name: 'a' }]));
    await patch(suite, 'a', { name: 'z' });
    const tests = ['a', ...range(5000).map((i) => `m${i}`), 'z'].map((name, size) => ({ name, size }));
    const uuid = await suite.submit(report(2, tests), '?detect=false');
    expect((await suite.get(`/runs/${uuid}/tests/z/samples`)).items).toMatchObject([
      { metrics: { size: 0 } },
      { metrics: { size: 5001 } },
    ]);
  });

  test('finds a step where the histories meet, and none in the other tests', async () => {
    const suite = await makeSuite();
    const testsAt = (i: number) => [raised(i < 11 ? 'old' : 'new', i, 11), raised('other', i, 11)];
    await submitHistory(suite, 0, 13, testsAt, { query: '?detect=false' });
    // This fills the cache of medians.
    await answer(200, suite.call('POST', '/trends', { metric: 'size' }));
    await patch(suite, 'old', { name: 'new' });
    await suite.examined();
    expect(await spansOf(suite)).toEqual(['new 10-11 regression']);
  });

  test('keeps one field change for a step that both tests have, with what people did to either', async () => {
    const suite = await makeSuite();
    await submitHistory(suite, 0, 12, (i) => ['a', 'b', 'c', 'd'].map((name) => raised(name, i, 11)));
    const changeOf = async (name: string) =>
      (await suite.all(`/field-changes?status=all&test=${name}`))[0].uuid;
    const [{ uuid }] = await suite.all('/regressions');
    const ignored = await changeOf('a');
    await answer(201, suite.call('POST', `/field-changes/${ignored}/ignore`));
    await patch(suite, 'a', { name: 'b' });
    expect(await changeOf('b')).toBe(ignored);

    await answer(200, suite.call('PATCH', `/regressions/${uuid}`, { state: 'active' }));
    await answer(201, suite.call('POST', '/regressions', { field_change_uuids: [await changeOf('c')] }));
    await patch(suite, 'c', { name: 'd' });
    await suite.examined();
    expect(await spansOf(suite)).toEqual(['b 10-11 regression', 'd 10-11 regression']);
    expect(await regressionsOf(suite)).toEqual(['active b,d', 'detected d']);
  });

  test('calls off an examination that has read the old data', async () => {
    const suite = await makeSuite();
    await submitHistory(suite, 0, 13, (i) => [raised('old', i, 11), { name: 'new' }]);
    const [{ uuid }] = await changesOf(suite);
    const database = await sharedDatabase();
    const lock = await hold(
      database.url,
      `SELECT FROM summary WHERE machine_id IN (
        SELECT machine.id FROM machine JOIN suite ON suite.id = suite_id WHERE suite.name = '${suite.name}') FOR UPDATE`,
    );
    try {
      await suite.submit(report(11, [raised('old', 11, 11)]), '?on_existing_run=create');
      await lock.reached();
      await patch(suite, 'old', { name: 'new' });
    } finally {
      await lock.release();
      await database.stop();
    }
    await suite.examined();
    expect(await changesOf(suite)).toMatchObject([{ uuid, test: 'new', start_order: '10', end_order: '11' }]);
  });

  test('loses none of the submissions that come meanwhile', async () => {
    const suite = await makeSuite();
    const tests = ['a', 'b', 'c'].map((name) => ({ name, size: 1 }));
    await suite.submit(report(0, tests));
    const send = (i: number) => suite.submit(report(i + 1, tests, { machine: `m${i % 3}` }));
    await Promise.all([
      ...range(4).map(send),
      patch(suite, 'a', { name: 'b' }).then(() => patch(suite, 'b', { name: 'c' })),
      ...range(4).map((i) => send(4 + i)),
    ]);
    expect(await suite.all('/tests')).toEqual([{ name: 'c' }]);
    expect(await suite.all('/query?metric=size&test=a')).toHaveLength(27);
  });
});

test('an archived test keeps its data, and leaves lists, detection and missing tests until it is back', async () => {
  const suite = await makeSuite();
  const testsAt = (i: number) => [raised('gone', i, 11), raised('kept', i, Infinity)];
  await submitHistory(suite, 0, 11, testsAt);
  expect(await patch(suite, 'gone', { archived: true })).toEqual({ name: 'gone', archived: true });
  await submitHistory(suite, 11, 13, testsAt);

  expect(await changesOf(suite)).toEqual([]);
  expect(namesOf(await suite.all('/tests?machine=m1'))).toEqual(['kept']);
  expect(namesOf(await suite.all('/tests?archived=true'))).toEqual(['gone']);
  const listed = await query(
    `{ suite(name: "${suite.name}") { tests(archived: true) { nodes { isArchived } } } }`,
  );
  expect(listed.suite.tests.nodes).toEqual([{ isArchived: true }]);
  expect(await suite.all('/query?metric=size&test=gone')).toHaveLength(13);
  expect(await compare(suite, [])).toMatchObject([{ test: 'kept', status: 'removed' }]);
  expect((await compare(suite, [{ name: 'gone', size: 200 }]))[0]).toMatchObject({ status: 'regressed' });

  expect(await patch(suite, 'gone', { archived: false })).toEqual({ name: 'gone' });
  await suite.examined();
  expect(await spansOf(suite)).toEqual(['gone 10-11 regression']);

  await patch(suite, 'gone', { archived: true });
  await submitHistory(suite, 13, 14, testsAt);
  expect(await spansOf(suite)).toEqual(['gone 10-11 regression']);
  expect(await patch(suite, 'kept', { name: 'gone' })).toEqual({ name: 'gone', aliases: ['kept'] });
});
