import { beforeAll, describe, expect, test } from '@jest/globals';
import { answer, refusal, rest } from '../../support/client.js';
import { rawHttp } from '../../support/raw-http.js';
import { pageBothWays } from '../../support/rest-pages.js';
import { makeSuite, report, type TestSuite, unique } from '../../support/suite.js';

let suite: TestSuite;
beforeAll(async () => {
  suite = await makeSuite();
});

describe('times', () => {
  test.each([
    ['2026-01-05T10:00:00', '2026-01-05T10:00:00.000Z'],
    ['2026-01-05 10:00:00.123456', '2026-01-05T10:00:00.123Z'],
    ['2026-01-05T01:00:00+05:30', '2026-01-04T19:30:00.000Z'],
    ['2026-01-05', '2026-01-05T00:00:00.000Z'],
    ['1969-12-31T23:59:59.999Z', '1969-12-31T23:59:59.999Z'],
    ['0001-01-01T00:00:00Z', '0001-01-01T00:00:00.000Z'],
    ['0099-12-31T00:00:00Z', '0099-12-31T00:00:00.000Z'],
    ['9999-12-31T23:59:59.999Z', '9999-12-31T23:59:59.999Z'],
  ])('%s comes back as %s', async (start_time, utc) => {
    const machine = unique('m');
    const uuid = await suite.submit(
      report(1, [{ name: 't', time: [1, 2, 3] }], { machine, run: { start_time } }),
    );
    const times = { start_time: utc, end_time: utc };
    expect(await suite.get(`/runs/${uuid}`)).toMatchObject(times);
    expect(await suite.all(`/machines/${machine}/runs`)).toMatchObject([times]);
    expect((await suite.get(`/runs/${uuid}/report`)).run).toMatchObject(times);
    const points = await pageBothWays(suite, `/query?metric=time&machine=${machine}&sort=timestamp`);
    expect(points.map(({ timestamp }) => timestamp)).toEqual([utc, utc, utc]);
    for (const bound of ['after', 'before']) {
      expect(await suite.all(`/runs?machine=${machine}&${bound}=${encodeURIComponent(start_time)}`)).toEqual(
        [],
      );
    }
  });

  test.each(['0000-12-31', '9999-12-31T23:00:00-02:00'])('%s is out of range', async (time) => {
    await refusal(400, suite.call('GET', `/runs?after=${time}`), time, '1 to 9999');
  });
});

test('numbers come back as the same doubles', async () => {
  const time = [0.1 + 0.2, 1 / 3, 5e-324, Number.MAX_VALUE, -1e-300, 2 ** 53 + 2, 1e21, 0];
  const uuid = await suite.submit(report('doubles', [{ name: 'doubles', time }]));
  expect((await suite.all(`/runs/${uuid}/samples`)).map(({ metrics }) => metrics.time)).toEqual(time);
  expect((await suite.all('/query?metric=time&test=doubles')).map(({ value }) => value)).toEqual(time);
  expect((await suite.get(`/runs/${uuid}/report`)).tests).toEqual([{ name: 'doubles', time }]);
});

describe('names in paths', () => {
  const get = (path: string) => answer(200, rawHttp('GET', `/api/v5/${suite.name}${path}`));

  test.each([
    ...['.', '..', '../runs', '%', '%2F', '%2E%2E', '?a=b', '#', 'a b+c', 'a/b', '/', 'a//b/', 'a\\b'],
    ...['x/samples', 'x/runs', 'webhook', ':name', '*', '(.+)', '{"a",b}', "it's", 'a\nb', '日本語', '😀'],
    ...['null', 'NULL', 'true', '007', '[1]', '__proto__', 'constructor', 'toJSON', '$type'],
  ])('%j', async (name) => {
    const uuid = await suite.submit(report(name, [{ name, time: 1 }], { machine: name }));
    const segment = encodeURIComponent(name);
    expect((await get(`/machines/${segment}`)).name).toBe(name);
    expect((await get(`/machines/${segment}/runs`)).items).toMatchObject([{ uuid }]);
    expect((await get(`/orders/${segment}`)).fields).toEqual({ rev: name });
    expect(await get(`/tests/${segment}`)).toEqual({ name });
    expect((await get(`/runs/${uuid}/tests/${segment}/samples`)).items).toMatchObject([{ test: name }]);
    const { items } = await get(`/query?metric=time&test=${segment}&machine=${segment}&order=${segment}`);
    expect(items).toMatchObject([{ test: name, machine: name, order: { rev: name } }]);
  });

  test.each(['p/q/r.test', '/p', 'p//q', 'p/../q', 'p/samples', 'p/tests/q'])(
    'the test %s needs no encoding',
    async (name) => {
      const uuid = await suite.submit(report(unique('r'), [{ name }]));
      expect(await get(`/tests/${name}`)).toEqual({ name });
      expect((await get(`/runs/${uuid}/tests/${name}/samples`)).items).toMatchObject([{ test: name }]);
    },
  );

  test.each(['..', '50% ü?/#'])('the Location of %j leads to it', async (name) => {
    const own = await makeSuite();
    for (const [list, body] of Object.entries({ machines: { name }, orders: { rev: name } })) {
      const { headers, json } = await own.call('POST', `/${list}`, body);
      expect(await answer(200, rawHttp('GET', headers.get('location')!))).toEqual(json);
    }
  });

  test.each([
    ['100%', "'%25'"],
    ['%C3', 'UTF-8'],
    ['a%00', 'NUL'],
  ])('%s is not a name', async (segment, word) => {
    await refusal(400, suite.call('GET', `/machines/${segment}`), segment, word);
  });
});

describe('keys that mean something to JavaScript or Prisma', () => {
  // As entries, since a matcher could give these keys a meaning too.
  const entriesOf = (object: object) => Object.entries(object).sort();

  test.each([
    '{"__proto__": "a", "constructor": "b", "toJSON": "c", "then": "d", "": "e"}',
    '{"$type": "DateTime", "value": "2026-01-05"}',
    '{"$type": "Json", "value": "{"}',
    '{"$type": "nonesuch"}',
    '{"prisma__type": "bigint", "prisma__value": "1"}',
  ])('%s is only data', async (json) => {
    const keys = JSON.parse(json);
    const expected = entriesOf(keys);
    const own = await makeSuite();

    const machine = await answer(201, own.call('POST', '/machines', { name: 'm1', info: keys }));
    const order = await answer(201, own.call('POST', '/orders', { rev: '1', ...keys }));
    const uuid = await own.submit(report('1', undefined, { info: keys, run: keys }));
    const moved = await answer(200, own.call('PATCH', '/orders/1', { order_position: 5 }));
    const maps = [
      machine.info,
      (await own.get('/machines/m1')).info,
      order.metadata,
      moved.metadata,
      (await own.get('/orders')).items[0].metadata,
      (await own.get(`/runs/${uuid}`)).parameters,
      (await own.get('/runs')).items[0].parameters,
    ];
    for (const map of maps) expect(entriesOf(map)).toEqual(expected);

    const exported = await own.get(`/runs/${uuid}/report`);
    expect(entriesOf(exported.machine)).toEqual(entriesOf({ ...keys, name: 'm1' }));
    expect(entriesOf(exported.run)).toEqual(expect.arrayContaining(expected));
    expect(await own.all('/query?metric=time')).toHaveLength(1);

    const nulls = Object.fromEntries(expected.map(([key]) => [key, null]));
    expect(entriesOf((await answer(200, own.call('PATCH', '/machines/m1', { info: nulls }))).info)).toEqual(
      [],
    );
    expect(entriesOf((await answer(200, own.call('PATCH', '/orders/1', nulls))).metadata)).toEqual([]);
    await answer(204, own.call('DELETE', `/runs/${uuid}`));
  });

  test.each(['constructor', 'toJSON', 'then', 'length'])(
    '%s can name a suite, a metric and a field',
    async (name) => {
      const own = await makeSuite({
        name,
        metrics: [{ name }, { name: 'valueOf' }],
        run_fields: [{ name: 'rev', order: true }, { name, order: true }, { name: 'toString' }],
        machine_fields: [{ name }],
      });
      await refusal(400, own.call('POST', '/runs', report('1', [])), name, 'missing');
      const uuid = await own.submit(report('1', [{ name: 't', [name]: 2 }], { run: { [name]: '3' } }));
      const fields = entriesOf({ rev: '1', [name]: '3' });
      expect(entriesOf((await own.get(`/orders/1?${name}=3`)).fields)).toEqual(fields);
      expect(entriesOf((await own.get(`/runs/${uuid}/samples`)).items[0].metrics)).toEqual([[name, 2]]);
      const [point] = await own.all(`/query?metric=${name}`);
      expect([point.value, entriesOf(point.order)]).toEqual([2, fields]);
      await own.submit(await own.get(`/runs/${uuid}/report`), '?on_existing_run=replace');
      await answer(204, rest('DELETE', `/test-suites/${name}?confirm=true`));
    },
  );
});
