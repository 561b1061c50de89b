import { describe, expect, test } from '@jest/globals';
import { answer, http, refusal, rest } from '../../support/client.js';
import { namesOf } from '../../support/rest-pages.js';
import { makeSuite, report, unique } from '../../support/suite.js';

const minimal = (name = unique('s')) => ({
  format_version: '2',
  name,
  metrics: [{ name: 'time' }],
  run_fields: [{ name: 'rev', order: true }],
});

const linksOf = (name: string) => ({
  machines: `/api/v5/${name}/machines`,
  orders: `/api/v5/${name}/orders`,
  runs: `/api/v5/${name}/runs`,
  tests: `/api/v5/${name}/tests`,
  regressions: `/api/v5/${name}/regressions`,
  field_changes: `/api/v5/${name}/field-changes`,
  query: `/api/v5/${name}/query`,
});

test('discovery gives each suite and links that work', async () => {
  const { test_suites, links } = await answer(200, rest('GET', '/'));
  expect(test_suites).toContainEqual({ name: 'nts', links: linksOf('nts') });
  expect(links).toEqual({
    openapi: '/api/v5/openapi/openapi.json',
    swagger_ui: '/api/v5/openapi/swagger-ui',
    test_suites: '/api/v5/test-suites',
    graphql: '/graphql',
  });
  for (const path of Object.values<string>(links)) {
    await answer(200, http('GET', path, { headers: { accept: 'text/html' } }));
  }
});

describe('making a suite', () => {
  test('fills in every default, and the result can be posted again', async () => {
    const definition = minimal();
    const { name } = definition;
    const response = await rest('POST', '/test-suites', definition);
    const suite = await answer(201, response);
    expect(response.headers.get('location')).toBe(`/api/v5/test-suites/${name}`);
    expect(suite).toEqual({
      name,
      links: linksOf(name),
      schema: {
        main_branch: null,
        repository: null,
        format_version: '2',
        name,
        metrics: [
          {
            name: 'time',
            type: 'Real',
            display_name: 'time',
            unit: null,
            unit_abbrev: null,
            bigger_is_better: false,
            ignore_same_hash: false,
            aliases: [],
            status_field: null,
            min_change: 0.01,
            detect: true,
          },
        ],
        run_fields: [{ name: 'rev', display_name: 'rev', order: true, sort: 'value' }],
        machine_fields: [],
      },
    });
    expect(await answer(200, rest('GET', `/test-suites/${name}`))).toEqual(suite);

    const { items } = await answer(200, rest('GET', '/test-suites'));
    expect(items).toContainEqual(suite);
    expect(namesOf(items)).toEqual(namesOf(items).toSorted());

    const copy = { ...suite.schema, name: unique('s') };
    expect((await answer(201, rest('POST', '/test-suites', copy))).schema).toEqual(copy);
    await refusal(409, rest('POST', '/test-suites', definition), name);
  });

  test.each([
    ['no order field', { run_fields: [{ name: 'rev' }] }, 400, ['order']],
    ['an unknown type', { metrics: [{ name: 'a', type: 'Complex' }] }, 400, ['Complex', 'Real']],
    ['a repeated metric', { metrics: [{ name: 'a' }, { name: 'a' }] }, 400, ["'a'", 'duplicate']],
    ['a metric that starts with a sign', { metrics: [{ name: '__proto__' }] }, 400, ['__proto__', 'letter']],
    ['a name that starts with a digit', { name: '1st' }, 400, ['1st', 'letter']],
    ['the name admin', { name: 'admin' }, 400, ['reserved']],
    ['the name openapi', { name: 'openapi' }, 400, ['reserved']],
    ['no name', { name: undefined }, 422, ['name', 'missing']],
    ['an empty name', { name: '' }, 422, ['name', 'empty']],
    ['unknown fields', { colour: 1, shape: 2 }, 422, ['colour', 'shape']],
    ['a mistyped field', { metrics: 'time' }, 422, ['metrics', 'list']],
  ])('is refused with %s', async (_what, changes, status, words) => {
    await refusal(status, rest('POST', '/test-suites', { ...minimal(), ...changes }), ...words);
  });

  test.each(['runs', 'machines', 'query'])('it may be named %s, as a list is', async (name) => {
    const suite = await makeSuite({ name });
    expect((await answer(200, rest('GET', `/test-suites/${name}`))).name).toBe(name);
    expect((await suite.get('/runs')).items).toEqual([]);
    await answer(204, rest('DELETE', `/test-suites/${name}?confirm=true`));
  });
});

describe('changing a suite', () => {
  async function suiteWithData() {
    const suite = await makeSuite();
    const uuid = await suite.submit(report('1', undefined, { info: { os: 'linux' }, run: { note: 'n' } }));
    const put = (changes: object) =>
      rest('PUT', `/test-suites/${suite.name}`, { ...suite.definition, ...changes });
    return { suite, uuid, put };
  }

  test('adds, relabels and drops what is unused, keeping the data', async () => {
    const { suite, uuid, put } = await suiteWithData();
    const metrics = [{ name: 'energy' }, { name: 'time', unit: 'ms' }, { name: 'size', type: 'Hash' }];
    expect((await answer(200, put({ metrics }))).schema.metrics).toMatchObject(metrics);
    expect((await suite.get(`/runs/${uuid}/samples`)).items[0].metrics).toEqual({ time: 1 });
    await suite.submit(report('2', [{ name: 't', energy: 3, size: 'big' }]));
    await refusal(400, suite.call('POST', '/runs', report('3', [{ name: 't', score: 1 }])), 'score');
  });

  test('cannot drop or retype what holds data, until the data goes', async () => {
    const { suite, uuid, put } = await suiteWithData();
    const before = await answer(200, rest('GET', `/test-suites/${suite.name}`));
    await refusal(409, put({ metrics: [] }), "drop metric 'time'");
    await refusal(409, put({ metrics: [{ name: 'time', type: 'Hash' }] }), "retype metric 'time'");
    await refusal(409, put({ machine_fields: [] }), "'os'");
    await refusal(409, put({ run_fields: [{ name: 'rev', order: true }] }), "'note'");
    await refusal(409, put({ run_fields: [{ name: 'sha', order: true }, { name: 'note' }] }), 'rev', 'sha');
    expect(await answer(200, rest('GET', `/test-suites/${suite.name}`))).toEqual(before);

    await answer(204, suite.call('DELETE', `/runs/${uuid}`));
    await answer(200, put({ metrics: [] }));
  });

  test('cannot rename it', async () => {
    const { put } = await suiteWithData();
    await refusal(400, put({ name: 'other' }), 'other', 'renamed');
  });
});

test('deleting a suite needs confirmation, takes its data and spares other suites', async () => {
  const [suite, other] = [await makeSuite(), await makeSuite()];
  const uuid = await suite.submit(report('1'));
  await other.submit(report('1'));
  const path = `/test-suites/${suite.name}`;
  for (const query of ['', '?confirm=false', '?confirm=yes']) {
    await refusal(400, rest('DELETE', path + query), 'confirm=true');
  }
  await suite.get(`/runs/${uuid}`);

  await answer(204, rest('DELETE', `${path}?confirm=true`));
  await refusal(404, suite.call('GET', '/runs'), suite.name);
  await answer(201, rest('POST', '/test-suites', suite.definition));
  for (const list of ['/machines', '/orders', '/runs', '/tests']) {
    expect((await suite.get(list)).items).toEqual([]);
    expect((await other.get(list)).items).toHaveLength(1);
  }
});

test.each([
  ['GET', '', undefined],
  ['PUT', '', minimal('nonesuch')],
  ['DELETE', '?confirm=true', undefined],
])('%s of an unknown suite is 404', async (method, query, body) => {
  await refusal(404, rest(method, `/test-suites/nonesuch${query}`, body), "'nonesuch'");
});
