import { expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { graphqlResult, query } from '../../support/client.js';
import { failure } from '../../support/graphql.js';
import { makeSuite, report } from '../../support/suite.js';

const ORDER = graphql(`
  query Order($suite: String!, $value: String!, $fields: JSON) {
    suite(name: $suite) {
      order(value: $value, fields: $fields) {
        value
        fields
        ordinal
        position
        tag
        metadata
        suite {
          name
        }
        previous {
          value
        }
        next {
          value
        }
      }
    }
  }
`);

const ORDERS = graphql(`
  query Orders(
    $suite: String!
    $tag: String
    $tagPrefix: String
    $machine: String
    $afterOrder: String
    $beforeOrder: String
    $sort: OrderSort
  ) {
    suite(name: $suite) {
      orders(
        tag: $tag
        tagPrefix: $tagPrefix
        machine: $machine
        afterOrder: $afterOrder
        beforeOrder: $beforeOrder
        sort: $sort
      ) {
        totalCount
        nodes {
          value
        }
      }
    }
  }
`);

const CREATE = graphql(`
  mutation CreateOrder($input: CreateOrderInput!) {
    createOrder(input: $input) {
      order {
        value
        ordinal
      }
    }
  }
`);

const UPDATE = graphql(`
  mutation UpdateOrder($input: UpdateOrderInput!) {
    updateOrder(input: $input) {
      order {
        ordinal
        position
        tag
        metadata
      }
    }
  }
`);

const UPDATE_BY_PARTS = graphql(`
  mutation UpdateOrderByParts(
    $suite: String!
    $value: String!
    $tag: String
    $position: Float
    $metadata: JSON
  ) {
    updateOrder(
      input: { suite: $suite, value: $value, tag: $tag, position: $position, metadata: $metadata }
    ) {
      order {
        ordinal
        position
        tag
        metadata
      }
    }
  }
`);

const create = (suite: string, rev: string, details = {}) =>
  query(CREATE, { input: { suite, fields: { rev }, ...details } });

test('a created order takes its place among the others', async () => {
  const { name: suite } = await makeSuite();
  for (const rev of ['100', '9']) await create(suite, rev);
  const details = { position: 50, tag: 'v1', metadata: { author: 'ada' } };
  expect(await create(suite, 'main', details)).toEqual({
    createOrder: { order: { value: 'main', ordinal: 1 } },
  });

  const orderAt = async (value: string) => (await query(ORDER, { suite, value })).suite!.order;
  expect(await orderAt('main')).toEqual({
    ...details,
    value: 'main',
    fields: { rev: 'main' },
    ordinal: 1,
    suite: { name: suite },
    previous: { value: '9' },
    next: { value: '100' },
  });
  expect(await orderAt('9')).toMatchObject({ ordinal: 0, previous: null, position: null, tag: null });
  expect(await orderAt('100')).toMatchObject({ ordinal: 2, next: null });
  expect(await orderAt('10')).toBeNull();
});

test('createOrder and updateOrder refuse bad input', async () => {
  const { name: suite } = await makeSuite();
  await create(suite, '1');
  const creating = (input: object) =>
    graphqlResult(CREATE, { input: { suite, fields: { rev: '2' }, ...input } });
  const updating = (input: object) => graphqlResult(UPDATE, { input: { suite, value: '1', ...input } });

  await failure('CONFLICT', creating({ fields: { rev: '1' } }), "'1'");
  await failure('VALIDATION_ERROR', creating({ fields: {} }), 'rev');
  await failure('VALIDATION_ERROR', creating({ fields: { rev: '2', branch: 'main' } }), 'branch');
  await failure('NOT_FOUND', updating({ value: '2' }), "'2'");
  for (const attempt of [creating, updating]) {
    await failure('NOT_FOUND', attempt({ suite: 'nowhere' }), 'nowhere');
    await failure('VALIDATION_ERROR', attempt({ tag: 'x'.repeat(65) }), '64');
    await failure('VALIDATION_ERROR', attempt({ metadata: { rev: '3' } }), 'rev');
    for (const position of [-1, 1.5, 1e300])
      await failure('VALIDATION_ERROR', attempt({ position }), 'whole number');
  }
});

test.each([
  ['one variable', (input: any) => query(UPDATE, { input })],
  ['a variable for each field', (input: any) => query(UPDATE_BY_PARTS, input)],
])('updateOrder keeps what is absent and clears what is null, given %s', async (_, send) => {
  const { name: suite } = await makeSuite();
  await create(suite, '5');
  await create(suite, '1', { position: 7, tag: 'v1', metadata: { a: '1', b: '2' } });
  const update = async (changes: object) => (await send({ suite, value: '1', ...changes })).updateOrder.order;

  const order = { ordinal: 1, position: 7, tag: 'v1', metadata: { a: '1', b: '2' } };
  expect(await update({})).toEqual(order);
  const metadata = { b: '2', c: '3' };
  expect(await update({ metadata: { a: null, c: 3 } })).toEqual({ ...order, metadata });
  expect(await update({ tag: null })).toEqual({ ...order, metadata, tag: null });
  expect(await update({ position: null, tag: 'v2' })).toEqual({
    ordinal: 0,
    position: null,
    tag: 'v2',
    metadata,
  });
});

test('orders are filtered and sorted', async () => {
  const { name: suite, submit } = await makeSuite();
  for (const [rev, tag] of [
    ['10', 'v1.1'],
    ['9', 'v1'],
    ['100', 'rc'],
  ])
    await create(suite, rev!, { tag });
  for (const rev of ['11', '9']) await submit(report(rev));

  for (const [filter, values] of [
    [{}, ['9', '10', '11', '100']],
    [{ sort: 'ORDINAL_DESC' }, ['100', '11', '10', '9']],
    [{ tag: 'v1' }, ['9']],
    [{ tagPrefix: 'v1' }, ['9', '10']],
    [{ machine: 'm1' }, ['9', '11']],
    [{ machine: 'unknown' }, []],
    [{ afterOrder: '9', beforeOrder: '100' }, ['10', '11']],
  ] as const) {
    const { orders } = (await query(ORDERS, { suite, ...filter })).suite!;
    expect(orders).toEqual({ totalCount: values.length, nodes: values.map((value) => ({ value })) });
  }
  await failure('NOT_FOUND', graphqlResult(ORDERS, { suite, afterOrder: '12' }), '12');
});

test('further order fields tell orders with one value apart', async () => {
  const run_fields = ['rev', 'build'].map((name) => ({ name, order: true }));
  const { name: suite } = await makeSuite({ run_fields });
  for (const build of ['10', '9']) await query(CREATE, { input: { suite, fields: { rev: '1', build } } });

  const address = { suite, value: '1' };
  await failure('CONFLICT', graphqlResult(ORDER, address), 'build');
  await failure('CONFLICT', graphqlResult(UPDATE, { input: address }), 'build');
  await failure('VALIDATION_ERROR', graphqlResult(ORDER, { ...address, fields: { os: 'x' } }), 'os');

  const fields = { build: '10' };
  await query(UPDATE, { input: { ...address, fields, tag: 'late' } });
  expect((await query(ORDER, { ...address, fields })).suite!.order).toMatchObject({
    fields: { rev: '1', build: '10' },
    ordinal: 1,
    tag: 'late',
  });
});
