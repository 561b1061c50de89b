import { expect, test } from '@jest/globals';
import { answer, http, refusal } from '../../support/client.js';
import { makeSuite, range } from '../../support/suite.js';
import { testsIn, triageSuite, UNKNOWN } from './support.js';

test('a regression is opened with each indicator once, under a title that names the worst', async () => {
  const { suite, changes, record, open } = await triageSuite();
  const [worst, better] = [await record({ test: 'b', new_value: 4.5 }), await record({ new_value: -9 })];
  const field_change_uuids = [changes[2], worst.uuid, better.uuid, changes[2]!.toUpperCase()];
  const response = await suite.call('POST', '/regressions', { field_change_uuids });
  const regression = await answer(201, response);
  expect(regression).toMatchObject({
    title: 'time +125% in b, and 2 more changes',
    bug: null,
    state: 'detected',
  });
  expect(testsIn(regression.indicators)).toEqual(['c', 'b', 'a']);
  expect(await answer(200, http('GET', response.headers.get('location')!))).toEqual(regression);
  expect((await open([(await record({ old_value: 0 })).uuid])).title).toBe('time from 0 to 3 in a');
});

test('a bad regression is refused, and nothing is opened', async () => {
  const { suite, changes } = await triageSuite(['a']);
  const post = (body) => suite.call('POST', '/regressions', { field_change_uuids: changes, ...body });
  await refusal(422, post({ field_change_uuids: [] }), 'field_change_uuids');
  await refusal(422, post({ state: 'gone' }), 'gone', 'staged');
  await refusal(400, post({ title: 'x'.repeat(2001) }), 'title', '2000');
  await refusal(404, post({ field_change_uuids: [...changes, UNKNOWN] }), UNKNOWN);
  await refusal(404, (await makeSuite()).call('POST', '/regressions', { field_change_uuids: changes }));
  expect(await suite.all('/regressions')).toEqual([]);
});

test('an edit changes only what it names, even when several come at once', async () => {
  const { suite, changes, open } = await triageSuite(['a']);
  const path = `/regressions/${(await open(changes)).uuid}`;
  const edits = { title: '<b>Slow</b>', bug: 'https://example.org/7', state: 'not_to_be_fixed' };
  await Promise.all(
    Object.entries(edits).map(([key, value]) => answer(200, suite.call('PATCH', path, { [key]: value }))),
  );
  expect(await suite.get(path)).toMatchObject(edits);
  expect(await answer(200, suite.call('PATCH', path, { bug: null }))).toMatchObject({ ...edits, bug: null });
  await refusal(400, suite.call('PATCH', path, { title: ' ' }), 'title');
  await answer(204, suite.call('DELETE', path));
  for (const method of ['GET', 'DELETE']) await refusal(404, suite.call(method, path));
});

test('regressions are filtered by state, and by one indicator that matches every name', async () => {
  const { suite, changes, record, open } = await triageSuite();
  await open([changes[0]!, (await record({ machine: 'm2', test: 'b', metric: 'size' })).uuid], {
    title: 'x',
    state: 'active',
  });
  await open([changes[1]!], { title: 'y', state: 'detected_fixed' });
  const lists = {
    'limit=1': ['x', 'y'],
    'state=detected_fixed': ['y'],
    'state=staged,active&state=fixed': ['x'],
    'test=b': ['x', 'y'],
    'test=b&machine=m1': ['y'],
    'test=a&metric=size': [],
    'machine=zz': [],
  };
  for (const [query, titles] of Object.entries(lists)) {
    expect([query, (await suite.all(`/regressions?${query}`)).map(({ title }) => title)]).toEqual([
      query,
      titles,
    ]);
  }
  await refusal(400, suite.call('GET', '/regressions?state=active,constructor'), 'constructor');
});

test('a merge that fails changes nothing', async () => {
  const { suite, changes, open } = await triageSuite();
  const [target, source] = [await open([changes[0]!]), await open(changes)];
  const merge = (...uuids) =>
    suite.call('POST', `/regressions/${target.uuid}/merge`, { source_regression_uuids: uuids });
  await refusal(404, merge(source.uuid, UNKNOWN), UNKNOWN);
  await refusal(400, merge(source.uuid, target.uuid.toUpperCase()), 'itself');
  expect(await suite.get(`/regressions/${source.uuid}`)).toEqual(source);
  expect(testsIn((await answer(200, merge(source.uuid, source.uuid))).indicators)).toEqual(['a', 'b', 'c']);
  expect(await suite.get(`/regressions/${source.uuid}`)).toMatchObject({ state: 'ignored', indicators: [] });
});

test('merging back into an emptied regression does not hide the work', async () => {
  const { suite, changes, open } = await triageSuite(['a', 'b']);
  const [g, h] = [await open([changes[0]!], { state: 'active', bug: '#7' }), await open([changes[1]!])];
  const merge = (target, source) =>
    answer(
      200,
      suite.call('POST', `/regressions/${target.uuid}/merge`, { source_regression_uuids: [source.uuid] }),
    );
  await merge(g, h);
  expect(await merge(h, g)).toMatchObject({
    state: 'active',
    bug: '#7',
    indicators: [{ test: 'a' }, { test: 'b' }],
  });
});

test('a split copies the details, and takes only some of what is there', async () => {
  const {
    suite,
    changes: [a, b, c],
    open,
  } = await triageSuite();
  const details = { title: 'Slow', bug: '#7', state: 'staged' };
  const { uuid } = await open([a!, b!], details);
  const split = (...uuids) => suite.call('POST', `/regressions/${uuid}/split`, { field_change_uuids: uuids });
  await refusal(400, split(a, c), c!);
  // Each would leave one behind, but not both together.
  const responses = await Promise.all([split(a, a), split(b)]);
  expect(responses.map(({ status }) => status).sort()).toEqual([201, 400]);
  const made = responses.find(({ status }) => status === 201)!.json;
  expect(made).toMatchObject(details);
  expect(
    testsIn([...made.indicators, ...(await suite.all(`/regressions/${uuid}/indicators`))]).sort(),
  ).toEqual(['a', 'b']);
});

test('indicators are added and removed once', async () => {
  const {
    suite,
    changes: [a, b],
    open,
  } = await triageSuite();
  const path = `/regressions/${(await open([b!])).uuid}/indicators`;
  const add = (field_change_uuid) => suite.call('POST', path, { field_change_uuid });
  expect(await answer(201, add(a))).toMatchObject({
    field_change_uuid: a,
    test_name: 'a',
    machine_name: 'm1',
    field_name: 'time',
  });
  await refusal(409, add(a), a!);
  await refusal(404, add(UNKNOWN), UNKNOWN);
  expect(testsIn(await suite.all(`${path}?limit=1`))).toEqual(['b', 'a']);
  await answer(204, suite.call('DELETE', `${path}/${b}`));
  await refusal(404, suite.call('DELETE', `${path}/${b}`), b!);
});

test('merges in a ring, with additions meanwhile, lose no indicator', async () => {
  const names = range(12).map((i) => `t${i}`);
  const { suite, changes, open } = await triageSuite(names);
  const ring = await Promise.all(changes.slice(0, 6).map(async (uuid) => (await open([uuid])).uuid));
  await Promise.all(
    ring.flatMap((uuid, i) => [
      answer(
        200,
        suite.call('POST', `/regressions/${uuid}/merge`, { source_regression_uuids: [ring[(i + 1) % 6]] }),
      ),
      answer(
        201,
        suite.call('POST', `/regressions/${uuid}/indicators`, { field_change_uuid: changes[6 + i] }),
      ),
    ]),
  );
  const held = await Promise.all(ring.map((uuid) => suite.all(`/regressions/${uuid}/indicators`)));
  expect(testsIn(held.flat()).sort()).toEqual(names.sort());
});
