import { beforeAll, expect, test } from '@jest/globals';
import { answer, refusal } from '../../support/client.js';
import { pageBothWays } from '../../support/rest-pages.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

let suite: TestSuite;
let firstUuid: string;
beforeAll(async () => {
  suite = await makeSuite();
  const submit = (rev: number, machine: string, day: number, a: object, b: object) => {
    const tests = [
      { name: 'b,c', ...b },
      { name: 'a', ...a },
    ];
    return suite.submit(report(rev, tests, { machine, run: { start_time: `2026-03-0${day}` } }));
  };
  firstUuid = await submit(10, 'm1', 1, { time: [4, 4, 3], hash: '123' }, { time: 5 });
  await submit(9, 'm1', 3, { time: 1 }, { time: [99, 2, null, 99], status: [1, 0, 0, 2], size: 8 });
  await submit(100, 'm2', 2, { time: 6 }, { time: 7 });
});

const post = (body: unknown) => suite.call('POST', '/query', body);
const valuesOf = (points: any[]) => points.map(({ value }) => value);

function pathOf(query: object): string {
  const pairs = Object.entries(query).flatMap(([name, value]) => [value].flat().map((each) => [name, each]));
  return `/query?${new URLSearchParams(pairs)}`;
}

test('a point says where it is from, and a hash is a string', async () => {
  expect(await answer(200, post({ metric: 'hash' }))).toEqual({
    items: [
      {
        test: 'a',
        machine: 'm1',
        metric: 'hash',
        value: '123',
        order: { rev: '10' },
        run_uuid: firstUuid,
        timestamp: '2026-03-01T00:00:00.000Z',
      },
    ],
    cursor: { next: null, previous: null },
  });
});

const ALL = [1, 2, 4, 4, 3, 5, 6, 7];

test.each([
  [{}, ALL],
  [{ machine: '', order: '', after_order: '', after_time: '', sort: '', test: [] }, ALL],
  [{ machine: 'm2' }, [6, 7]],
  [{ test: ['b,c'] }, [2, 5, 7]],
  [{ test: ['nonesuch', 'b,c', 'b,c'], sort: 'test' }, [2, 5, 7]],
  [{ test: ['nonesuch'] }, []],
  [{ order: '10' }, [4, 4, 3, 5]],
  [{ after_order: '9' }, [4, 4, 3, 5, 6, 7]],
  [{ after_order: '9', before_order: '100', test: ['a'] }, [4, 4, 3]],
  [{ after_time: '2026-03-01', before_time: '2026-03-03 00:00' }, [6, 7]],
  [{ sort: '-order' }, [6, 7, 4, 4, 3, 5, 1, 2]],
  [{ sort: 'test' }, [1, 4, 4, 3, 6, 2, 5, 7]],
  [{ sort: '-test,-order', machine: 'm1' }, [5, 2, 4, 4, 3, 1]],
  [{ sort: 'timestamp,-test' }, [5, 4, 4, 3, 7, 6, 2, 1]],
  [{ sort: 'test,-timestamp,-test' }, [1, 6, 4, 4, 3, 2, 7, 5]],
  [{ metric: 'bytes' }, [8]],
  [{ metric: 'status' }, [1, 0, 0, 2]],
  [{ metric: 'score' }, []],
])('%j, as a body and as a query string', async (filter, values) => {
  const query = { metric: 'time', ...filter };
  const { items } = await answer(200, post(query));
  expect(valuesOf(items)).toEqual(values);
  expect(await pageBothWays(suite, pathOf(query))).toEqual(items);
});

test.each([
  [{ metric: 'speed' }, 400, ["'speed'", 'time, status']],
  [{ metric: '' }, 422, ["'metric'", 'required']],
  [{ machine: 'm3' }, 404, ["'m3'"]],
  [{ order: '8' }, 404, ["'8'"]],
  [{ after_order: '8' }, 404, ["'8'"]],
  [{ before_order: '8' }, 404, ["'8'"]],
  [{ order: '9', after_order: '9' }, 400, ["'order'", "'after_order'"]],
  [{ order: '9', before_order: '10' }, 400, ["'order'", "'before_order'"]],
  [{ after_time: 'noon' }, 400, ["'after", "'noon'"]],
  [{ sort: 'test,value' }, 400, ["'value'", 'test, order, timestamp']],
  [{ cursor: 'nonsense' }, 400, ['cursor']],
  [{ limit: 1.5 }, 422, ["'limit'", 'whole number']],
])('%j is refused both ways', async (filter, status, words) => {
  const query = { metric: 'time', ...filter };
  await refusal(status, post(query), ...words);
  await refusal(status, suite.call('GET', pathOf(query)), ...words);
});

test('a body is checked for types, and null counts as absent', async () => {
  await refusal(422, post({ test: 'a', order: 9, limit: '5' }), "'metric'", "'test'", "'order'", "'limit'");
  await refusal(422, post({ metric: 'time', test: ['a', 1] }), "'test[1]'");
  const nulls = { machine: null, test: null, sort: null, limit: null, cursor: null, after_time: null };
  expect(valuesOf((await answer(200, post({ metric: 'time', ...nulls }))).items)).toEqual(ALL);
});

test('a body pages both ways, 100 points at a time', async () => {
  const long = await makeSuite();
  await long.submit(report(1, [{ name: 't', time: range(130) }]));
  const pageAt = (cursor?: string) => answer(200, long.call('POST', '/query', { metric: 'time', cursor }));
  const first = await pageAt();
  const second = await pageAt(first.cursor.next);
  expect([valuesOf(first.items), valuesOf(second.items)]).toEqual([range(100), range(130).slice(100)]);
  expect(await pageAt(second.cursor.previous)).toEqual(first);
});

test('values and statuses line up when either list is the longer', async () => {
  const uneven = await makeSuite();
  const tests = [
    { name: 'a', time: [1, 9, 2, 3], status: [0, 1] },
    { name: 'b', time: [9, 4], status: [1, 0, 1, 0] },
    { name: 'c', time: [null, 5] },
  ];
  await uneven.submit(report(1, tests));
  expect(valuesOf((await uneven.get('/query?metric=time')).items)).toEqual([1, 2, 3, 4, 5]);
});

test('a page is full however many tests have no passing sample', async () => {
  const sparse = await makeSuite();
  const failing = (from: number) =>
    range(8).map((i) => ({ name: `t${from + i}`, ...(i % 2 ? { time: [9, 9], status: 1 } : { size: 1 }) }));
  const passing = [
    { name: 't20', time: [1, null, 2, 9, 3], status: [0, 0, null, 1] },
    { name: 't40', time: [4, 5], status: 0 },
  ];
  await sparse.submit(report(1, [...failing(10), ...failing(30), ...failing(50), ...passing]));

  expect(valuesOf((await sparse.get('/query?metric=time&limit=4')).items)).toEqual([1, 2, 3, 4]);
  expect(valuesOf(await pageBothWays(sparse, '/query?metric=time'))).toEqual([1, 2, 3, 4, 5]);
});
