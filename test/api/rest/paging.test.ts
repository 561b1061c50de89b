import { beforeAll, expect, test } from '@jest/globals';
import { answer, refusal } from '../../support/client.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

let suite: TestSuite;
let long: string;
let short: string;
beforeAll(async () => {
  suite = await makeSuite();
  long = await suite.submit(report(1, [{ name: 't', time: range(10_001) }]));
  short = await suite.submit(report(2, [{ name: 'u', time: [1, 2], size: [1, 2] }]));
  await suite.submit(report(2, undefined, { machine: 'm2' }));
});

test.each([
  ['', 25],
  ['3', 3],
  ['0', 1],
  ['-7', 1],
  ['10001', 10_000],
  ['99999999999999999999', 10_000],
])('limit=%s gives %d items', async (limit, count) => {
  const { items, cursor } = await suite.get(`/runs/${long}/samples?limit=${limit}`);
  expect(items).toHaveLength(count);
  expect(cursor).toEqual({ next: expect.stringMatching(/^[\w-]+$/), previous: null });
});

test('a full last page has no next one', async () => {
  expect((await suite.get('/runs?limit=3')).cursor).toEqual({ next: null, previous: null });
});

test.each([
  ['/runs?', '/runs?sort=start_time'],
  ['/runs?sort=order', '/runs?sort=-order'],
  ['/runs?', '/orders?'],
  ['/runs?', '/machines/m1/runs?'],
  ['/machines/m1/runs?', '/machines/m2/runs?'],
  ['/tests?', '/runs/LONG/samples?'],
  ['/runs/SHORT/samples?', '/runs/LONG/samples?'],
  ['/query?metric=time', '/query?metric=size'],
  ['/query?metric=time', '/query?metric=time&sort=test'],
])('a cursor of %s is refused by %s', async (...paths) => {
  const [from, to] = paths.map((path) => path.replace('LONG', long).replace('SHORT', short));
  const { next } = (await suite.get(`${from}&limit=1`)).cursor;
  await suite.get(`${from}&cursor=${next}`);
  await refusal(400, suite.call('GET', `${to}&cursor=${next}`), 'cursor', next);
});

test("a damaged cursor, or another suite's, is refused", async () => {
  const { next } = (await suite.get('/runs?limit=1')).cursor;
  for (const cursor of ['1', 'Anonsense', next.slice(0, -2), `${next}AA`]) {
    await refusal(400, suite.call('GET', `/runs?cursor=${cursor}`), `'${cursor}'`);
  }
  await refusal(400, (await makeSuite()).call('GET', `/runs?cursor=${next}`), 'cursor');
});

test('a cursor outlasts its item, and an emptied page leads back', async () => {
  const changing = await makeSuite();
  const uuids = [];
  for (const rev of [10, 20, 30]) uuids.push(await changing.submit(report(rev)));
  const pageAt = (cursor: string) => changing.get(`/runs?sort=order&limit=2&cursor=${cursor}`);
  const revsAt = async (cursor: string) => (await pageAt(cursor)).items.map(({ order }: any) => order.rev);
  const { next } = (await pageAt('')).cursor;

  await answer(204, changing.call('DELETE', `/runs/${uuids[1]}`));
  await changing.submit(report(5));
  expect(await revsAt(next)).toEqual(['30']);

  await answer(204, changing.call('DELETE', `/runs/${uuids[2]}`));
  const empty = await pageAt(next);
  expect(empty).toMatchObject({ items: [], cursor: { next: null } });
  expect(await revsAt(empty.cursor.previous)).toEqual(['5', '10']);
});
