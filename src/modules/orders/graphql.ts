import { withScope } from '../../api/authorize.js';
import { SLOW } from '../../api/budget/cost.js';
import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { enumOf } from '../../api/enum.js';
import { nodeByUuid } from '../../api/node.js';
import { sql } from '../../db/sql.js';
import { OWN_SUITE, SUITE_INPUT, SuiteType } from '../suites/graphql.js';
import { ABOUT, urlOf } from './commit.js';
import { neighbourOf } from './neighbours.js';
import { metadataOf, type Order, ORDER_COLUMNS, positionOf } from './order.js';
import { ordinalOf } from './ordinal.js';
import { createOrder, findOrder, listOrders, updateOrder } from './service.js';

export const VALUE_INPUT = { required: true, description: "The first order field's value." } as const;

export const FURTHER_FIELDS_INPUT = {
  type: 'JSON',
  description: 'Further order fields, by name, where several orders share the value.',
} as const;

export const BRANCH_FILTER = { description: ABOUT.view };

const CommitType = builder.objectRef<Order>('Commit').implement({
  description: ABOUT.commit,
  fields: (t) => ({
    branch: t.exposeString('branch', { nullable: true, description: ABOUT.branch }),
    subject: t.exposeString('subject', { nullable: true, description: ABOUT.subject }),
    author: t.exposeString('author', { nullable: true, description: ABOUT.author }),
    time: t.expose('commitTime', { type: 'DateTime', nullable: true, description: ABOUT.time }),
    url: t.string({
      nullable: true,
      description: ABOUT.url,
      resolve: (order, _args, context) => urlOf(context, order),
    }),
  }),
});

export const OrderType = builder.prismaNode('Order', {
  ...nodeByUuid(ORDER_COLUMNS, sql`"order"`),
  description: "A revision's place in history. Those on a suite's main line form one total order.",
  fields: (t) => ({
    value: t.exposeString('value', { description: "The first order field's value." }),
    fields: t.expose('fields', { type: 'JSON', description: "Each order field's value, by name." }),
    ordinal: t.int({
      description:
        "Its rank from 0, on the main line or in its branch's view. It changes when an earlier order is added.",
      resolve: (order, _args, context) => ordinalOf(context, order),
    }),
    position: t.float({
      nullable: true,
      description: 'The whole number that it sorts as, if it was given one.',
      resolve: positionOf,
    }),
    tag: t.exposeString('tag', { nullable: true, description: "A label, such as a release's name." }),
    metadata: t.field({
      type: 'JSON',
      description: 'Anything else about it, as strings by key.',
      resolve: metadataOf,
    }),
    commit: t.field({ type: CommitType, description: ABOUT.commit, resolve: (order) => order }),
    suite: t.relation('suite', OWN_SUITE),
  }),
});

builder.prismaObjectFields(OrderType, (t) => ({
  previous: t.field({
    ...SLOW,
    type: OrderType,
    nullable: true,
    description: 'The order before it; null for the first.',
    resolve: (order, _args, context) => neighbourOf(context, order, 'previous'),
  }),
  next: t.field({
    ...SLOW,
    type: OrderType,
    nullable: true,
    description: 'The order after it; null for the last.',
    resolve: (order, _args, context) => neighbourOf(context, order, 'next'),
  }),
}));

export const OrderConnection = connectionOf<Order>('Order', OrderType);

const OrderSort = enumOf('OrderSort', 'How to sort orders.', {
  ordinal: 'Oldest first.',
  '-ordinal': 'Newest first.',
});

builder.prismaObjectFields(SuiteType, (t) => ({
  orders: t.field({
    type: OrderConnection,
    description: 'The orders on its main line, in the total order.',
    args: {
      tag: t.arg.string({ description: 'Only orders with this tag.' }),
      tagPrefix: t.arg.string({ description: 'Only orders whose tag starts with this text.' }),
      machine: t.arg.string({ description: 'Only orders at which the machine with this name has a run.' }),
      branch: t.arg.string(BRANCH_FILTER),
      afterOrder: t.arg.string({ description: 'Only orders after the one with this value.' }),
      beforeOrder: t.arg.string({ description: 'Only orders before the one with this value.' }),
      sort: t.arg({ type: OrderSort, description: 'Oldest first by default.' }),
      ...connectionArgs(t.arg),
    },
    resolve: (suite, args, context) =>
      toConnection(context, args, listOrders(context, suite, args, args.sort)),
  }),
  order: t.field({
    type: OrderType,
    nullable: true,
    description:
      'The order with this value, or whose hash begins with it, or null. If there are several, that is a CONFLICT.',
    args: { value: t.arg.string(VALUE_INPUT), fields: t.arg(FURTHER_FIELDS_INPUT) },
    resolve: (suite, address, context) => findOrder(context, suite, address),
  }),
}));

builder.relayMutationField(
  'createOrder',
  {
    description: 'An order to make.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      fields: t.field({ type: 'JSON', required: true, description: "Each order field's value, by name." }),
      tag: t.string({ description: 'A label of at most 64 characters.' }),
      position: t.float({ description: 'A whole number to sort it as, such as a commit count.' }),
      metadata: t.field({ type: 'JSON', description: 'Anything else about it, by key.' }),
    }),
  },
  {
    description: withScope(createOrder, 'Makes an order ahead of its first run.'),
    resolve: (_root, { input }, context) => createOrder(context, input.suite, input),
  },
  {
    description: 'A new order.',
    outputFields: (t) => ({
      order: t.field({ type: OrderType, description: 'The order.', resolve: (order) => order }),
    }),
  },
);

builder.relayMutationField(
  'updateOrder',
  {
    description: 'An order and what to change in it. What is left out stays as it is.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      value: t.string(VALUE_INPUT),
      fields: t.field(FURTHER_FIELDS_INPUT),
      tag: t.string({ description: 'A label of at most 64 characters. Null clears it.' }),
      position: t.float({
        description: 'A whole number to sort it as. Null places it as if it had just arrived.',
      }),
      metadata: t.field({
        type: 'JSON',
        description: 'Values to merge into its metadata. Null removes a key.',
      }),
    }),
  },
  {
    description: withScope(updateOrder, 'Tags, moves or annotates an order.'),
    resolve: (_root, { input: { suite, value, fields, ...changes } }, context) =>
      updateOrder(context, suite, { value, fields }, changes),
  },
  {
    description: 'A changed order.',
    outputFields: (t) => ({
      order: t.field({ type: OrderType, description: 'The order.', resolve: (order) => order }),
    }),
  },
);
