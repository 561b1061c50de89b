import { withScope } from '../../api/authorize.js';
import { type ArgBuilder, builder, type OptionalArgs } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { enumOf } from '../../api/enum.js';
import { foundBy, NODE_ID } from '../../api/node.js';
import { MachineType } from '../machines/graphql.js';
import { loadMachine } from '../machines/service.js';
import { OrderType } from '../orders/graphql.js';
import { loadOrder } from '../orders/service.js';
import { RunType } from '../runs/graphql.js';
import { loadRun } from '../runs/run.js';
import { MetricType, SUITE_INPUT, SuiteType } from '../suites/graphql.js';
import { loadMetric, loadSuite } from '../suites/service.js';
import { TestType } from '../tests/graphql.js';
import { loadTest } from '../tests/service.js';
import { directionOf, DIRECTIONS, type FieldChange } from './field-change.js';
import {
  createFieldChange,
  findFieldChange,
  listFieldChanges,
  setIgnored,
  STATUSES,
} from './field-changes.js';

export const CHANGE_UUID_INPUT = { required: true, description: "The field change's UUID." } as const;

const Direction = enumOf(
  'Direction',
  "Which way a change went, by its metric's `biggerIsBetter`.",
  DIRECTIONS,
);
const Status = enumOf('FieldChangeStatus', 'Where a field change stands in triage.', STATUSES);

export const FieldChangeSort = enumOf('FieldChangeSort', 'How to sort field changes.', {
  created_at: 'Oldest first.',
  '-created_at': 'Newest first.',
  impact: 'The reverse of IMPACT_DESC.',
  '-impact': 'Changes for the worse and then the others, each with the largest first.',
});

export const FieldChangeType = builder.objectRef<FieldChange>('FieldChange');

builder.node(FieldChangeType, {
  description: 'A step in one metric of one test on one machine, between two orders.',
  id: { ...NODE_ID, resolve: ({ uuid }) => uuid },
  ...foundBy((context, id) => findFieldChange(context, null, id)),
  fields: (t) => ({
    uuid: t.exposeString('uuid', { description: 'What identifies it in both APIs.' }),
    suite: t.field({
      type: SuiteType,
      description: 'The suite that it belongs to.',
      resolve: ({ suiteId }, _args, context) => loadSuite(context, suiteId),
    }),
    test: t.field({
      type: TestType,
      description: 'The test that changed.',
      resolve: ({ testId }, _args, context) => loadTest(context, testId),
    }),
    machine: t.field({
      type: MachineType,
      description: 'Where it changed.',
      resolve: ({ machineId }, _args, context) => loadMachine(context, machineId),
    }),
    metric: t.field({
      type: MetricType,
      description: 'The metric that changed.',
      resolve: ({ metricId }, _args, context) => loadMetric(context, metricId),
    }),
    oldValue: t.exposeFloat('oldValue', { description: "The level before, in the metric's unit." }),
    newValue: t.exposeFloat('newValue', { description: "The level after, in the metric's unit." }),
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
    run: t.field({
      type: RunType,
      nullable: true,
      description: 'A run that shows it; null if none was named, or it has been deleted.',
      resolve: ({ runId }, _args, context) => (runId === null ? null : loadRun.orNull(context, runId)),
    }),
    direction: t.field({
      type: Direction,
      description: 'Whether it is for the worse.',
      resolve: directionOf,
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was found or recorded.' }),
    isIgnored: t.exposeBoolean('isIgnored', { description: 'Whether someone has set it aside.' }),
  }),
});

export const FieldChangeConnection = connectionOf<FieldChange>('FieldChange', FieldChangeType);

export function seriesFilterArgs(arg: ArgBuilder): OptionalArgs<'machine' | 'test' | 'metric'> {
  return {
    machine: arg.string({ description: 'Only changes on the machine with this name.' }),
    test: arg.string({ description: 'Only changes in the test with this name.' }),
    metric: arg.string({ description: 'Only changes in the metric with this name.' }),
  };
}

builder.prismaObjectFields(SuiteType, (t) => ({
  fieldChanges: t.field({
    type: FieldChangeConnection,
    description: 'Its field changes, newest first.',
    args: {
      status: t.arg({ type: Status, description: 'UNASSIGNED by default.' }),
      ...seriesFilterArgs(t.arg),
      tests: t.arg.stringList({
        description: 'Only changes in the tests with these names. Unknown ones are skipped.',
      }),
      direction: t.arg({ type: Direction, description: 'Only changes that went this way.' }),
      afterTime: t.arg({ type: 'DateTime', description: 'Only changes that were found after this.' }),
      beforeTime: t.arg({ type: 'DateTime', description: 'Only changes that were found before this.' }),
      sort: t.arg({ type: FieldChangeSort, description: 'Last stored first by default.' }),
      ...connectionArgs(t.arg),
    },
    resolve: (suite, args, context) => toConnection(context, args, listFieldChanges(context, suite, args)),
  }),
  fieldChange: t.field({
    type: FieldChangeType,
    nullable: true,
    description: 'The field change with this UUID, or null.',
    args: { uuid: t.arg.string(CHANGE_UUID_INPUT) },
    resolve: (suite, { uuid }, context) => findFieldChange(context, suite, uuid),
  }),
}));

const CHANGE_OUTPUT = {
  type: FieldChangeType,
  description: 'The field change.',
  resolve: (change: FieldChange) => change,
};

builder.relayMutationField(
  'createFieldChange',
  {
    description: 'A field change to record.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      machine: t.string({ required: true, description: "The machine's name." }),
      test: t.string({ required: true, description: "The test's name." }),
      metric: t.string({ required: true, description: "The metric's name." }),
      oldValue: t.float({ required: true, description: "The level before, in the metric's unit." }),
      newValue: t.float({ required: true, description: "The level after, in the metric's unit." }),
      startOrder: t.string({ required: true, description: 'The value of the last order at the old level.' }),
      endOrder: t.string({ required: true, description: 'The value of the first order at the new level.' }),
      runUuid: t.string({ description: 'The UUID of a run that shows it.' }),
    }),
  },
  {
    description: withScope(createFieldChange, 'Records a field change.'),
    resolve: (_root, { input }, context) => createFieldChange(context, input.suite, input),
  },
  { description: 'A new field change.', outputFields: (t) => ({ fieldChange: t.field(CHANGE_OUTPUT) }) },
);

for (const [name, isIgnored, description] of [
  ['ignoreFieldChange', true, 'Sets a field change aside, out of the unassigned ones.'],
  ['unignoreFieldChange', false, 'Stops ignoring a field change.'],
] as const) {
  builder.relayMutationField(
    name,
    {
      description: 'A field change.',
      inputFields: (t) => ({ suite: t.string(SUITE_INPUT), uuid: t.string(CHANGE_UUID_INPUT) }),
    },
    {
      description: withScope(setIgnored, description),
      resolve: (_root, { input }, context) => setIgnored(context, input.suite, input.uuid, isIgnored),
    },
    {
      description: 'The field change as it is now.',
      outputFields: (t) => ({ fieldChange: t.field(CHANGE_OUTPUT) }),
    },
  );
}
