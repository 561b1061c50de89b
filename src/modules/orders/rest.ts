import type { ObjectFieldsShape } from '@pothos/core';
import { type ArgBuilder, type Args, builder, type SchemaTypes } from '../../api/builder.js';
import { pageArgs, pageOf, toPage } from '../../api/rest/page.js';
import { pathTo, route } from '../../api/rest/route.js';
import { pathArg, restJson, restObject, suiteArg, TextMap } from '../../api/rest/types.js';
import { readTextMap } from '../../formats/report/fields.js';
import { getSuite, loadSuite } from '../suites/service.js';
import type { Suite } from '../suites/suite.js';
import { ABOUT, urlOf } from './commit.js';
import { orderFieldNames, OWN_KEYS, readObject, readTextPatch, readValues } from './input.js';
import { neighbourOf } from './neighbours.js';
import { fieldsOf, type Order, metadataOf } from './order.js';
import { ordinalOf } from './ordinal.js';
import { createOrder, getOrder, listOrders, updateOrder } from './service.js';

const tag = 'Orders';

export const ORDER_FIELDS = "Each order field's value, by name.";

function linkTo(suite: Suite, order: Order): string {
  const further = orderFieldNames(suite).slice(1);
  const query = new URLSearchParams(
    further.map((name): [string, string] => [name, fieldsOf(order)[name] ?? '']),
  );
  return pathTo(suite.name, 'orders', order.value) + (further.length > 0 ? `?${query.toString()}` : '');
}

const RestCommit = restObject<Order>('Commit', ABOUT.commit, (t) => ({
  branch: t.exposeString('branch', { nullable: true, description: ABOUT.branch }),
  subject: t.exposeString('subject', { nullable: true, description: ABOUT.subject }),
  author: t.exposeString('author', { nullable: true, description: ABOUT.author }),
  time: t.expose('commitTime', { type: 'DateTime', nullable: true, description: ABOUT.time }),
  url: t.string({
    nullable: true,
    description: ABOUT.url,
    resolve: (order, _args, context) => urlOf(context, order),
  }),
}));

const orderFields: ObjectFieldsShape<SchemaTypes, Order> = (t) => ({
  fields: t.expose('fields', { type: TextMap, description: ORDER_FIELDS }),
  tag: t.exposeString('tag', { nullable: true, description: "A label, such as a release's name." }),
  ordinal: t.int({
    description: "Its rank from 0, on the main line or in its branch's view.",
    resolve: (order, _args, context) => ordinalOf(context, order),
  }),
  metadata: t.field({ type: TextMap, description: 'Anything else about it.', resolve: metadataOf }),
  commit: t.field({ type: RestCommit, resolve: (order) => order }),
});

export const RestOrder = restObject<Order>('Order', "A revision's place in history.", orderFields);

const Neighbour = restObject<Order>('OrderNeighbour', 'An order next to another.', (t) => ({
  fields: t.expose('fields', { type: TextMap, description: ORDER_FIELDS }),
  link: t.string({
    description: 'The path of its detail.',
    resolve: async (order, _args, context) => linkTo(await loadSuite(context, order.suiteId), order),
  }),
}));

export const OrderDetail = restObject<Order>('OrderDetail', 'An order and its neighbours.', (t) => ({
  ...orderFields(t),
  previous_order: t.field({
    type: Neighbour,
    nullable: true,
    description: 'Null for the first order.',
    resolve: (order, _args, context) => neighbourOf(context, order, 'previous'),
  }),
  next_order: t.field({
    type: Neighbour,
    nullable: true,
    description: 'Null for the last order.',
    resolve: (order, _args, context) => neighbourOf(context, order, 'next'),
  }),
}));

const OrderPage = pageOf('Order', RestOrder);

const BODY_SCHEMA = {
  type: 'object',
  properties: {
    tag: { type: 'string', maxLength: 64, nullable: true, description: 'A label.' },
    order_position: { type: 'integer', minimum: 0, nullable: true, description: 'A number to sort it as.' },
  },
  additionalProperties: true,
};

const OrderBody = restJson(
  'OrderBody',
  "An order to make: each of the suite's order fields. Other keys are metadata.",
  {
    ...BODY_SCHEMA,
    example: { llvm_project_revision: '1234', tag: 'v1.0', subject: 'Unroll short loops' },
  },
);

const OrderPatch = restJson(
  'OrderPatch',
  'What to change in an order. Other keys are metadata. Null clears.',
  {
    ...BODY_SCHEMA,
    example: { tag: 'v1.1' },
  },
);

export function addressArgs(arg: ArgBuilder): Args<'suite' | 'value', string> & Args<'fields', unknown> {
  return {
    ...suiteArg(arg),
    value: pathArg(arg, "The first order field's value."),
    fields: arg({
      type: TextMap,
      description: 'Further order fields, where several orders share the value.',
    }),
  };
}

builder.queryFields((t) => ({
  restListOrders: t.field({
    ...route('GET /:suite/orders', {
      service: listOrders,
      tag,
      summary: "List the main line's orders, or a branch's",
      refusals: [409],
    }),
    type: OrderPage,
    args: {
      ...suiteArg(t.arg),
      tag: t.arg.string({ description: 'Only orders with this tag.' }),
      tag_prefix: t.arg.string({ description: 'Only orders whose tag starts with this text.' }),
      machine: t.arg.string({ description: 'Only orders at which this machine has a run.' }),
      branch: t.arg.string({ description: ABOUT.view }),
      after: t.arg.string({ description: 'Only orders after the one with this value.' }),
      before: t.arg.string({ description: 'Only orders before the one with this value.' }),
      sort: t.arg.string({ description: '`ordinal`, the default, or `-ordinal`.' }),
      ...pageArgs(t.arg),
    },
    async resolve(_root, args, context) {
      const suite = await getSuite(context, args.suite);

      const filter = {
        ...args,
        tagPrefix: args.tag_prefix,
        afterOrder: args.after,
        beforeOrder: args.before,
      };
      return toPage(context, args, listOrders(context, suite, filter, args.sort));
    },
  }),
  restGetOrder: t.field({
    ...route('GET /:suite/orders/:value', {
      service: getOrder,
      tag,
      summary: 'Get an order and its neighbours',
      details: 'A unique prefix of 7 or more digits names an order whose value is a full hash.',
      refusals: [409],
      otherParameters: 'fields',
    }),
    type: OrderDetail,
    args: addressArgs(t.arg),
    resolve: async (_root, { suite, ...address }, context) =>
      getOrder(context, await getSuite(context, suite), address),
  }),
}));

builder.mutationFields((t) => ({
  restCreateOrder: t.field({
    ...route('POST /:suite/orders', {
      service: createOrder,
      tag,
      summary: 'Make an order',
      details: 'Submitting a run makes its order too.',
      status: 201,
      refusals: [409],
    }),
    type: OrderDetail,
    args: { ...suiteArg(t.arg), body: t.arg({ type: OrderBody, required: true }) },
    async resolve(_root, args, context) {
      const suite = await getSuite(context, args.suite);
      const body = readObject(args.body, 'The body');
      const names = orderFieldNames(suite);
      const order = await createOrder(context, suite.name, {
        fields: readValues(body, names),
        tag: body.tag,
        position: body.order_position,
        metadata: readTextMap(body, [...names, ...OWN_KEYS]),
      });
      context.responseHeaders.location = linkTo(suite, order);
      return order;
    },
  }),
  restUpdateOrder: t.field({
    ...route('PATCH /:suite/orders/:value', {
      service: updateOrder,
      tag,
      summary: 'Tag, move or annotate an order',
      details: 'Clearing `order_position` places the order as if it had just arrived.',
      refusals: [409],
      otherParameters: 'fields',
    }),
    type: OrderDetail,
    args: { ...addressArgs(t.arg), body: t.arg({ type: OrderPatch, required: true }) },
    resolve(_root, { suite, value, fields, ...args }, context) {
      const body = readObject(args.body, 'The body');
      const changes = {
        tag: body.tag,
        position: body.order_position,
        metadata: readTextPatch(body, OWN_KEYS),
      };
      return updateOrder(context, suite, { value, fields }, changes);
    },
  }),
}));
