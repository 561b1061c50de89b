import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { enumOf } from '../../api/enum.js';
import { deletedId, nodeByUuid } from '../../api/node.js';
import { sql } from '../../db/sql.js';
import { OrderConnection, OrderType } from '../orders/graphql.js';
import { loadOrder } from '../orders/service.js';
import { ordersWithin } from '../orders/within.js';
import { OWN_SUITE, SUITE_INPUT, SuiteType } from '../suites/graphql.js';
import { createRegression, deleteRegression, updateRegression } from './actions.js';
import {
  CHANGE_UUID_INPUT,
  FieldChangeConnection,
  FieldChangeSort,
  FieldChangeType,
  seriesFilterArgs,
} from './field-changes.graphql.js';
import { worstRatioOf } from './impact.js';
import { type OrderRange, rangeOf } from './range.js';
import {
  ABOUT_FILTER,
  ABOUT_REGRESSION as ABOUT,
  findRegression,
  indicatorsOf,
  listRegressions,
  type Regression,
  REGRESSION_COLUMNS,
  regressionsWith,
  STATES,
} from './regressions.js';
import { addIndicator, mergeRegressions, removeIndicator, splitRegression } from './regrouping.js';

export const UUID_INPUT = { required: true, description: "The regression's UUID." } as const;

const State = enumOf('RegressionState', 'Where a regression stands. Any state may follow any.', STATES);

const Sort = enumOf('RegressionSort', 'How to sort regressions.', {
  created_at: 'Oldest first.',
  '-created_at': 'Newest first.',
  impact: 'Mildest first.',
  '-impact': 'Worst first, by `worstRatio`. A step from, to or across zero outranks any ratio.',
});

const RangeType = builder.objectRef<OrderRange>('OrderRange').implement({
  description: 'The orders after one, up to and with another.',
  fields: (t) => ({
    startOrder: t.field({
      type: OrderType,
      description: 'The last order at the old level.',
      resolve: ({ startOrderId }, _args, context) => loadOrder(context, startOrderId),
    }),
    endOrder: t.field({
      type: OrderType,
      description: 'The first order at the new level.',
      resolve: ({ endOrderId }, _args, context) => loadOrder(context, endOrderId),
    }),
    isDrift: t.exposeBoolean('isDrift', {
      description: 'Whether it is the stretch of a drift, whose ends are only estimates.',
    }),
    orders: t.field({
      type: OrderConnection,
      description: 'The stored orders in it, oldest first. There may be other commits between them.',
      args: connectionArgs(t.arg),
      resolve: (range, args, context) => toConnection(context, args, ordersWithin(context, range)),
    }),
  }),
});

export const RegressionType = builder.prismaNode('Regression', {
  ...nodeByUuid(REGRESSION_COLUMNS, sql`regression`),
  description: 'Field changes that are triaged together, because they have one cause.',
  fields: (t) => ({
    uuid: t.exposeString('uuid', { description: 'What identifies it in both APIs.' }),
    title: t.exposeString('title', { description: 'A line that sums it up.' }),
    bug: t.exposeString('bug', { nullable: true, description: ABOUT.bug }),
    state: t.expose('state', { type: State, description: 'Where it stands.' }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: ABOUT.createdAt }),
    updatedAt: t.expose('updatedAt', { type: 'DateTime', description: ABOUT.updatedAt }),
    assignee: t.exposeString('assignee', { nullable: true, description: ABOUT.assignee }),
    culprit: t.exposeString('culprit', { nullable: true, description: ABOUT.culprit }),
    range: t.field({
      type: RangeType,
      nullable: true,
      description: ABOUT.range,
      resolve: (regression, _args, context) => rangeOf(context, regression),
    }),
    worstRatio: t.float({ nullable: true, description: ABOUT.worstRatio, resolve: worstRatioOf }),
    suite: t.relation('suite', OWN_SUITE),
    indicators: t.field({
      type: FieldChangeConnection,
      description: 'Its field changes.',
      args: {
        sort: t.arg({
          type: FieldChangeSort,
          description: 'By default, the sequence in which they joined it.',
        }),
        ...connectionArgs(t.arg),
      },
      resolve: (regression, args, context) =>
        toConnection(context, args, indicatorsOf(context, regression, args.sort)),
    }),
  }),
});

export const RegressionConnection = connectionOf<Regression>('Regression', RegressionType);

builder.objectField(FieldChangeType, 'regressions', (t) =>
  t.field({
    type: RegressionConnection,
    description: 'The regressions that it is an indicator of, oldest first.',
    args: connectionArgs(t.arg),
    resolve: (change, args, context) => toConnection(context, args, regressionsWith(context, change)),
  }),
);

builder.prismaObjectFields(SuiteType, (t) => ({
  regressions: t.field({
    type: RegressionConnection,
    description: 'Its regressions. One indicator must match all of `machine`, `test` and `metric`.',
    args: {
      states: t.arg({ type: [State], description: 'Only regressions in these states.' }),
      ...seriesFilterArgs(t.arg),
      q: t.arg.string({ description: ABOUT_FILTER.q }),
      assignee: t.arg.string({ description: ABOUT_FILTER.assignee }),
      afterTime: t.arg({ type: 'DateTime', description: ABOUT_FILTER.afterTime }),
      beforeTime: t.arg({ type: 'DateTime', description: ABOUT_FILTER.beforeTime }),
      sort: t.arg({ type: Sort, description: 'First stored first by default.' }),
      ...connectionArgs(t.arg),
    },
    resolve: (suite, args, context) => toConnection(context, args, listRegressions(context, suite, args)),
  }),
  regression: t.field({
    type: RegressionType,
    nullable: true,
    description: 'The regression with this UUID, or null.',
    args: { uuid: t.arg.string(UUID_INPUT) },
    resolve: (suite, { uuid }, context) => findRegression(context, suite, uuid),
  }),
}));

const REGRESSION_OUTPUT = {
  type: RegressionType,
  description: 'The regression.',
  resolve: (regression: Regression) => regression,
};

builder.relayMutationField(
  'createRegression',
  {
    description: 'A regression to open.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      fieldChangeUuids: t.stringList({ required: true, description: 'Its indicators; at least one.' }),
      title: t.string({ description: 'By default, one that names the worst change.' }),
      bug: t.string({ description: ABOUT.bug }),
      state: t.field({ type: State, description: 'DETECTED by default.' }),
    }),
  },
  {
    description: withScope(createRegression, 'Opens a regression.'),
    resolve: (_root, { input }, context) =>
      createRegression(context, input.suite, input.fieldChangeUuids, input),
  },
  { description: 'A new regression.', outputFields: (t) => ({ regression: t.field(REGRESSION_OUTPUT) }) },
);

builder.relayMutationField(
  'updateRegression',
  {
    description: 'A regression and what to change in it. What is left out stays as it is.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      uuid: t.string(UUID_INPUT),
      title: t.string({ description: 'Its new title.' }),
      bug: t.string({ description: `${ABOUT.bug} Null clears it.` }),
      assignee: t.string({ description: `${ABOUT.assignee} Null clears it.` }),
      culprit: t.string({ description: `${ABOUT.culprit} Null clears it.` }),
      state: t.field({ type: State, description: 'Its new state.' }),
    }),
  },
  {
    description: withScope(
      updateRegression,
      "Changes a regression's title, bug, assignee, culprit or state.",
    ),
    resolve: (_root, { input }, context) => updateRegression(context, input.suite, input.uuid, input),
  },
  { description: 'A changed regression.', outputFields: (t) => ({ regression: t.field(REGRESSION_OUTPUT) }) },
);

builder.relayMutationField(
  'deleteRegression',
  {
    description: 'A regression to delete.',
    inputFields: (t) => ({ suite: t.string(SUITE_INPUT), uuid: t.string(UUID_INPUT) }),
  },
  {
    description: withScope(deleteRegression, 'Deletes a regression. Its field changes stay.'),
    resolve: (_root, { input }, context) => deleteRegression(context, input.suite, input.uuid),
  },
  { description: 'What was deleted.', outputFields: (t) => ({ deletedId: t.id(deletedId('Regression')) }) },
);

builder.relayMutationField(
  'mergeRegressions',
  {
    description: 'A regression, and others to merge into it.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      uuid: t.string(UUID_INPUT),
      sourceRegressionUuids: t.stringList({
        required: true,
        description: 'The regressions to empty into it.',
      }),
    }),
  },
  {
    description: withScope(
      mergeRegressions,
      "Moves other regressions' indicators into one, and marks those IGNORED.",
    ),
    resolve: (_root, { input }, context) =>
      mergeRegressions(context, input.suite, input.uuid, input.sourceRegressionUuids),
  },
  {
    description: 'The regressions after a merge.',
    outputFields: (t) => ({
      regression: t.expose('regression', {
        type: RegressionType,
        description: 'The one that has the indicators.',
      }),
      sources: t.expose('sources', { type: [RegressionType], description: 'The ones that were emptied.' }),
    }),
  },
);

builder.relayMutationField(
  'splitRegression',
  {
    description: 'A regression, and the indicators to split off.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      uuid: t.string(UUID_INPUT),
      fieldChangeUuids: t.stringList({ required: true, description: 'Some of its indicators, but not all.' }),
    }),
  },
  {
    description: withScope(
      splitRegression,
      'Moves indicators to a new regression with the same title, bug, assignee and state.',
    ),
    resolve: (_root, { input }, context) =>
      splitRegression(context, input.suite, input.uuid, input.fieldChangeUuids),
  },
  {
    description: 'The regressions after a split.',
    outputFields: (t) => ({
      regression: t.expose('regression', { type: RegressionType, description: 'The new one.' }),
      source: t.expose('source', { type: RegressionType, description: 'The one that was split.' }),
    }),
  },
);

for (const [name, action, description] of [
  ['addIndicator', addIndicator, 'Adds a field change to a regression.'],
  ['removeIndicator', removeIndicator, 'Takes a field change out of a regression.'],
] as const) {
  builder.relayMutationField(
    name,
    {
      description: 'A regression and a field change.',
      inputFields: (t) => ({
        suite: t.string(SUITE_INPUT),
        uuid: t.string(UUID_INPUT),
        fieldChangeUuid: t.string(CHANGE_UUID_INPUT),
      }),
    },
    {
      description: withScope(action, description),
      resolve: (_root, { input }, context) => action(context, input.suite, input.uuid, input.fieldChangeUuid),
    },
    {
      description: 'The two as they are now.',
      outputFields: (t) => ({
        regression: t.expose('regression', { type: RegressionType, description: 'The regression.' }),
        fieldChange: t.expose('fieldChange', { type: FieldChangeType, description: 'The field change.' }),
      }),
    },
  );
}
