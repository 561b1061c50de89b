import { beforeAll, describe, expect, test } from '@jest/globals';
import { answer, refusal } from '../../support/client.js';
import { namesOf } from '../../support/rest-pages.js';
import { makeSuite, report, type TestSuite, unique } from '../../support/suite.js';

let suite: TestSuite;
beforeAll(async () => {
  suite = await makeSuite();
});

async function makeMachine(info?: object) {
  const name = unique('m');
  await answer(201, suite.call('POST', '/machines', { name, info }));
  return name;
}

test('a machine is made once, under its trimmed name', async () => {
  const machine = { name: 'arm 1', info: { os: 'linux', undeclared: '' } };
  const response = await suite.call('POST', '/machines', { ...machine, name: ' arm 1 ' });
  expect(await answer(201, response)).toEqual(machine);
  expect(response.headers.get('location')).toBe(`/api/v5/${suite.name}/machines/arm%201`);
  expect(await suite.get('/machines/arm%201')).toEqual(machine);
  await refusal(409, suite.call('POST', '/machines', { name: 'arm 1' }), "'arm 1'");
  expect((await suite.get(`/machines/${await makeMachine()}`)).info).toEqual({});
});

test.each([
  [{}, 422, ["'name'", 'missing']],
  [{ name: '' }, 422, ["'name'", 'empty']],
  [{ name: 1 }, 422, ["'name'", 'string']],
  [{ name: 'm', os: 'linux', cpu: 'arm' }, 422, ["'os'", "'cpu'"]],
  [{ name: 'm', info: ['linux'] }, 422, ["'info'", 'object']],
  [{ name: 'm', info: { cores: 8, fast: true } }, 422, ["'cores'", "'fast'"]],
  [{ name: 'm', info: { name: 'other' } }, 400, ["'info'", "'name'"]],
  [{ name: '  ' }, 400, ["'name'", 'empty']],
])('the machine %j is refused', async (body, status, words) => {
  await refusal(status, suite.call('POST', '/machines', body), ...words);
  await refusal(404, suite.call('GET', '/machines/m'));
});

test.each([
  ['GET', '', undefined],
  ['PATCH', '', {}],
  ['DELETE', '', undefined],
  ['GET', '/runs', undefined],
])('%s of an unknown machine%s is 404', async (method, tail, body) => {
  const { message } = await refusal(404, suite.call(method, `/machines/arm-3${tail}`, body));
  expect(message).toBe(`Suite '${suite.name}' has no machine named 'arm-3'`);
});

describe('changing a machine', () => {
  test('merges its info, where null removes a key', async () => {
    const name = await makeMachine({ kept: '1', changed: '2', removed: '3' });
    const info = { changed: '4', removed: null, added: '5', absent: null };
    const response = await suite.call('PATCH', `/machines/${name}`, { info });
    const expected = { name, info: { kept: '1', changed: '4', added: '5' } };
    expect(await answer(200, response)).toEqual(expected);
    expect(response.headers.get('location')).toBeNull();
    expect(await answer(200, suite.call('PATCH', `/machines/${name}`, {}))).toEqual(expected);
    expect(await answer(200, suite.call('PATCH', `/machines/${name}`, { name }))).toEqual(expected);
  });

  test('renames it, and its runs follow', async () => {
    const uuid = await suite.submit(report('1', undefined, { machine: 'old' }));
    const response = await suite.call('PATCH', '/machines/old', { name: 'new/one' });
    expect(await answer(200, response)).toEqual({ name: 'new/one', info: {} });
    expect(response.headers.get('location')).toBe(`/api/v5/${suite.name}/machines/new%2Fone`);
    expect((await suite.get(`/runs/${uuid}`)).machine).toBe('new/one');
    await refusal(404, suite.call('GET', '/machines/old'));
  });

  test('changes nothing when it is refused', async () => {
    const [name, taken] = [await makeMachine(), await makeMachine()];
    const patch = (body: object) => suite.call('PATCH', `/machines/${name}`, { info: { a: 'b' }, ...body });
    await refusal(409, patch({ name: taken }), taken);
    await refusal(400, patch({ name: '' }), "'name'");
    await refusal(422, patch({ os: 'linux' }), "'os'");
    expect(await suite.get(`/machines/${name}`)).toEqual({ name, info: {} });
  });
});

test('deleting a machine takes its runs, and leaves the order and other machines', async () => {
  const gone = await suite.submit(report('7', undefined, { machine: 'gone' }));
  const kept = await suite.submit(report('7', undefined, { machine: 'kept' }));
  await answer(204, suite.call('DELETE', '/machines/gone'));
  await refusal(404, suite.call('GET', '/machines/gone'));
  await refusal(404, suite.call('GET', `/runs/${gone}`));
  expect((await suite.get('/runs?order=7')).items).toMatchObject([{ uuid: kept }]);
});

describe('the list', () => {
  // By code point. UTF-16 would put the last two the other way round.
  const NAMES = ['100%', 'B', 'a\\b', 'a_b', 'axb', 'b', 'é', 'ｚ', '😀'];
  let listed: TestSuite;
  beforeAll(async () => {
    listed = await makeSuite();
    for (const name of NAMES.toReversed()) await answer(201, listed.call('POST', '/machines', { name }));
  });

  test.each([
    ['', NAMES, 9],
    ['name_contains=&name_prefix=&limit=&offset=', NAMES, 9],
    ['name_contains=%25', ['100%'], 1],
    ['name_contains=_', ['a_b'], 1],
    ['name_contains=%5C', ['a\\b'], 1],
    ['name_prefix=a_', ['a_b'], 1],
    ['name_prefix=b', ['b'], 1],
    ['name_prefix=a&name_contains=x', ['axb'], 1],
    ['limit=2&offset=1', ['B', 'a\\b'], 9],
    ['name_prefix=a&offset=2', ['axb'], 3],
    ['limit=1&offset=-4', ['100%'], 9],
    ['offset=99999999999999999999', [], 9],
  ])('?%s', async (query, names, total) => {
    const page = await listed.get(`/machines?${query}`);
    expect({ ...page, items: namesOf(page.items) }).toEqual({
      items: names,
      total,
      cursor: { next: null, previous: null },
    });
  });
});
