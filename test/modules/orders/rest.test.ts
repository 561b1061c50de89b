import { beforeAll, describe, expect, test } from '@jest/globals';
import { answer, http, refusal } from '../../support/client.js';
import { pageBothWays } from '../../support/rest-pages.js';
import { makeSuite, report, type TestSuite } from '../../support/suite.js';

const revsOf = (orders: any[]) => orders.map(({ fields }) => fields.rev);

async function suiteWith(orders: (string | object)[], overrides = {}) {
  const suite = await makeSuite(overrides);
  for (const order of orders) {
    await answer(201, suite.call('POST', '/orders', typeof order === 'string' ? { rev: order } : order));
  }
  return suite;
}

describe('making an order', () => {
  let suite: TestSuite;
  beforeAll(async () => {
    suite = await suiteWith(['10', '30']);
  });

  test('gives its detail, with other keys as metadata', async () => {
    const body = { rev: 20, tag: 'v1', author: 'Ada', files: ['a.c'], absent: null };
    const response = await suite.call('POST', '/orders', body);
    const path = `/api/v5/${suite.name}/orders`;
    expect(await answer(201, response)).toEqual({
      fields: { rev: '20' },
      tag: 'v1',
      commit: { branch: null, subject: null, author: null, time: null, url: null },
      ordinal: 1,
      metadata: { author: 'Ada', files: '["a.c"]' },
      previous_order: { fields: { rev: '10' }, link: `${path}/10` },
      next_order: { fields: { rev: '30' }, link: `${path}/30` },
    });
    expect(response.headers.get('location')).toBe(`${path}/20`);
    expect(await suite.get('/orders/20')).toEqual(response.json);
    expect(await suite.get('/orders/10')).toMatchObject({ tag: null, ordinal: 0, previous_order: null });
    await refusal(409, suite.call('POST', '/orders', { rev: ' 20 ' }), "'20'");
  });

  test('keeps a number as it was spelt', async () => {
    const order = await answer(201, suite.call('POST', '/orders', '{"rev": 40.10, "size": 1.50}'));
    expect(order).toMatchObject({ fields: { rev: '40.10' }, metadata: { size: '1.50' }, next_order: null });
  });

  test.each([
    [{}, ["'rev'", 'missing']],
    [{ rev: ' ' }, ["'rev'", 'empty']],
    [{ rev: ['5'] }, ["'rev'", 'list']],
    [{ rev: '5', tag: 1 }, ["'tag'", 'string']],
    [{ rev: '5', tag: 'x'.repeat(65) }, ['64']],
    [{ rev: '5', order_position: 1.5 }, ['order_position', 'whole number']],
    [{ rev: '5', order_position: -1 }, ['order_position', '-1']],
    [['5'], ['JSON object']],
  ])('%j is 400', async (body, words) => {
    await refusal(400, suite.call('POST', '/orders', body), ...words);
    await refusal(404, suite.call('GET', '/orders/5'), "'5'");
  });
});

describe('the total order', () => {
  test.each([
    ['groups of digits', ['100', 'r11', '10.2', '9', '10'], ['9', '10', '10.2', 'r11', '100']],
    ['numbers of any size', ['1' + '0'.repeat(30), '9'.repeat(30)], ['9'.repeat(30), '1' + '0'.repeat(30)]],
    ['a hash after the last order', ['100', '1a2b3c4', '200', '50'], ['50', '100', '1a2b3c4', '200']],
    ['no digit', ['main', '2', 'next', '1'], ['main', '1', '2', 'next']],
    ['ties by arrival', ['1.0', '1-0', '01.0'], ['1.0', '1-0', '01.0']],
    ['a position', ['10', '30', { rev: '99', order_position: 20 }], ['10', '99', '30']],
  ])('%s', async (_rule, arrivals, sorted) => {
    const orders = await (await suiteWith(arrivals)).all('/orders');
    expect(revsOf(orders)).toEqual(sorted);
    expect(orders.map(({ ordinal }) => ordinal)).toEqual([...sorted.keys()]);
  });

  test('a field that sorts by arrival', async () => {
    const suite = await suiteWith(['3', '1', '2'], {
      run_fields: [{ name: 'rev', order: true, sort: 'arrival' }],
    });
    expect(revsOf(await suite.all('/orders'))).toEqual(['3', '1', '2']);
  });

  test('a report may give an order a position, but not another', async () => {
    const suite = await suiteWith(['10', '20']);
    const placed = (machine: string, order_position?: number) =>
      report('20', undefined, { machine, run: { order_position } });
    await suite.submit(placed('a', 5));
    await suite.submit(placed('b', 5));
    await suite.submit(placed('c'));
    await refusal(409, suite.call('POST', '/runs', placed('d', 66)), 'order_position 5', '66');
    expect(revsOf(await suite.all('/orders'))).toEqual(['20', '10']);
  });
});

describe('changing an order', () => {
  test('sets and clears its tag and metadata, leaving the rest', async () => {
    const suite = await suiteWith([{ rev: '1', tag: 'v1', kept: 'a', removed: 'b' }]);
    const patch = (body: object) => answer(200, suite.call('PATCH', '/orders/1', body));
    const changed = await patch({ removed: null, added: 3 });
    expect([changed.tag, changed.metadata]).toEqual(['v1', { kept: 'a', added: '3' }]);
    expect(await patch({})).toEqual(changed);
    for (const none of [null, '']) {
      expect((await patch({ tag: '😀'.repeat(64) })).tag).toBe('😀'.repeat(64));
      expect(await patch({ tag: none })).toEqual({ ...changed, tag: null });
    }
  });

  test('moves it in every list, and clearing its position lets it arrive again', async () => {
    const suite = await makeSuite();
    for (const rev of ['10', 'abcdef1', '20']) await suite.submit(report(rev));
    async function expectAfterMove(rev: string, order_position: number | null, expected: string[]) {
      const { ordinal } = await answer(200, suite.call('PATCH', `/orders/${rev}`, { order_position }));
      expect(ordinal).toBe(expected.indexOf(rev));
      expect(revsOf(await suite.all('/orders'))).toEqual(expected);
      for (const path of ['/runs?sort=order', '/query?metric=time']) {
        expect((await suite.all(path)).map(({ order }) => order.rev)).toEqual(expected);
      }
    }
    await expectAfterMove('abcdef1', 0, ['abcdef1', '10', '20']);
    await expectAfterMove('10', 25, ['abcdef1', '20', '10']);
    await expectAfterMove('10', null, ['abcdef1', '10', '20']);
    await expectAfterMove('abcdef1', null, ['10', '20', 'abcdef1']);
  });

  test('changes nothing when it is refused', async () => {
    const suite = await suiteWith(['1', '2']);
    const before = await suite.get('/orders');
    await refusal(400, suite.call('PATCH', '/orders/1', { order_position: 9, rev: '3' }), "'rev'");
    await refusal(400, suite.call('PATCH', '/orders/1', { order_position: 9, tag: false }), "'tag'");
    await refusal(404, suite.call('PATCH', '/orders/3', { tag: 'v3' }), "'3'");
    expect(await suite.get('/orders')).toEqual(before);
  });
});

describe('the list', () => {
  const ALL = ['8', '9', '10', '11', '12'];
  let suite: TestSuite;
  beforeAll(async () => {
    const tagged = Object.entries({ 9: 'v_1', 10: 'v_1.1', 11: 'vx1' }).map(([rev, tag]) => ({ rev, tag }));
    suite = await suiteWith(['12', ...tagged, '8']);
    for (const rev of ['9', '12', '12']) await suite.submit(report(rev), '?on_existing_run=create');
    await suite.submit(report('10', undefined, { machine: 'm2' }));
  });

  test.each([
    ['sort=ordinal', ALL],
    ['sort=-ordinal', ALL.toReversed()],
    ['sort=&tag=&tag_prefix=&machine=&after=&before=', ALL],
    ['tag=v_1', ['9']],
    ['tag_prefix=v_', ['9', '10']],
    ['tag_prefix=%25', []],
    ['machine=m1', ['9', '12']],
    ['machine=nonesuch', []],
    ['after=9', ['10', '11', '12']],
    ['before=10', ['8', '9']],
    ['after=8&before=12&sort=-ordinal', ['11', '10', '9']],
    ['after=12&before=8', []],
  ])('?%s', async (query, revs) => {
    const orders = await pageBothWays(suite, `/orders?${query}`);
    expect(revsOf(orders)).toEqual(revs);
    expect(orders.map(({ ordinal }) => ALL[ordinal])).toEqual(revs);
  });

  test('has no neighbours in its items', async () => {
    const { items } = await suite.get('/orders?tag=vx1');
    expect(items).toEqual([
      { fields: { rev: '11' }, tag: 'vx1', ordinal: 3, metadata: {}, commit: expect.any(Object) },
    ]);
  });

  test('refuses an unknown sort or bound', async () => {
    await refusal(400, suite.call('GET', '/orders?sort=tag'), "'tag'", 'ordinal');
    await refusal(404, suite.call('GET', '/orders?after=7'), "'7'");
  });

  test("an order's detail takes no parameter where there is one order field", async () => {
    await refusal(400, suite.call('GET', '/orders/8?colour=red&shape='), "'colour'", "'shape'");
  });
});

describe('with further order fields', () => {
  // `value` is also the name of the path's own parameter.
  const ORDERS = [
    { rev: '1', value: 'b 9&' },
    { rev: '1', value: 'a 10' },
    { rev: '2', value: '1' },
  ];
  let suite: TestSuite;
  beforeAll(async () => {
    const run_fields = ['rev', 'value'].map((name) => ({ name, order: true }));
    suite = await suiteWith(ORDERS.toReversed(), { run_fields });
  });

  test('they break ties, and the links lead through them', async () => {
    const first = await suite.get('/orders/1?value=b+9%26');
    const second = await answer(200, http('GET', first.next_order.link));
    const third = await answer(200, http('GET', second.next_order.link));
    expect([first.fields, second.fields, third.fields]).toEqual(ORDERS);
    expect(await suite.get('/orders/2')).toEqual(third);
  });

  test('an ambiguous value is 409, naming them', async () => {
    await refusal(409, suite.call('GET', '/orders/1'), "'1'", "'value'");
    await refusal(409, suite.call('PATCH', '/orders/1?value=', { tag: 'v' }), "'value'");
    const tagged = await answer(200, suite.call('PATCH', '/orders/1?value=a+10', { tag: 'v' }));
    expect(tagged).toMatchObject({ fields: ORDERS[1], tag: 'v' });
  });

  test('a bound leaves out every order with its value', async () => {
    expect(revsOf(await suite.all('/orders?after=1'))).toEqual(['2']);
    expect(await suite.all('/orders?before=1')).toEqual([]);
  });

  test('they are required, and must be known and match', async () => {
    await refusal(400, suite.call('POST', '/orders', { rev: '3' }), "'value'");
    await refusal(400, suite.call('GET', '/orders/2?other=1'), "'other'", 'value');
    await refusal(404, suite.call('GET', '/orders/2?value=77'), "'2'", "'77'");
  });
});
