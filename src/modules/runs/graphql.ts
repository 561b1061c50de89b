import { SLOW } from '../../api/budget/cost.js';
import { type ArgBuilder, builder, type OptionalArgs } from '../../api/builder.js';
import { type ConnectionArgRefs, connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { enumOf } from '../../api/enum.js';
import { nodeByUuid } from '../../api/node.js';
import { sql } from '../../db/sql.js';
import { MachineType } from '../machines/graphql.js';
import { BRANCH_FILTER, OrderType } from '../orders/graphql.js';
import { MetricType, OWN_SUITE, SuiteType } from '../suites/graphql.js';
import { loadSuite } from '../suites/service.js';
import { machineOf, orderOf, parametersOf, type Run, RUN_COLUMNS } from './run.js';
import { findRun, listRuns, runBefore } from './service.js';

export const UUID_INPUT = { required: true, description: "The run's UUID." } as const;

export const RunType = builder.prismaNode('Run', {
  ...nodeByUuid(RUN_COLUMNS, sql`run`),
  description: 'One report from one machine at one order.',
  fields: (t) => ({
    uuid: t.exposeString('uuid', { description: 'What identifies it in both APIs.' }),
    suite: t.relation('suite', OWN_SUITE),
    machine: t.field({
      type: MachineType,
      description: 'What it ran on.',
      resolve: (run, _args, context) => machineOf(context, run),
    }),
    order: t.field({
      type: OrderType,
      description: 'The revision that it measured.',
      resolve: (run, _args, context) => orderOf(context, run),
    }),
    startTime: t.expose('startTime', { type: 'DateTime', description: 'When it started.' }),
    endTime: t.expose('endTime', { type: 'DateTime', description: 'When it ended.' }),
    parameters: t.field({
      type: 'JSON',
      description: 'Its other fields, as strings by key.',
      resolve: (run, _args, context) => parametersOf(context, run),
    }),
    metrics: t.field({
      type: [MetricType],
      description: 'The metrics that any of its tests measured.',
      resolve: async ({ suiteId, metricIds }, _args, context) =>
        (await loadSuite(context, suiteId)).metrics.filter(({ id }) => metricIds.includes(id)),
    }),
  }),
});

builder.prismaObjectField(RunType, 'previous', (t) =>
  t.field({
    ...SLOW,
    type: RunType,
    nullable: true,
    description: "Its machine's last run at an earlier order; null if there is none.",
    resolve: (run, _args, context) => runBefore(context, run),
  }),
);

const RunConnection = connectionOf<Run>('Run', RunType);

const RunSortEnum = enumOf('RunSort', 'How to sort runs. Ties go by submission, in the same direction.', {
  submission: 'First submitted first.',
  '-submission': 'Last submitted first.',
  start_time: 'Earliest start first.',
  '-start_time': 'Latest start first.',
  order: 'Oldest order first.',
  '-order': 'Newest order first.',
});

export function timeRangeArgs(arg: ArgBuilder): OptionalArgs<'afterTime' | 'beforeTime'> {
  return {
    afterTime: arg({ type: 'DateTime', description: 'Only runs that started after this.' }),
    beforeTime: arg({ type: 'DateTime', description: 'Only runs that started before this.' }),
  };
}

function runListArgs(
  arg: ArgBuilder,
): OptionalArgs<'afterTime' | 'beforeTime' | 'profiledTest' | 'sort'> & ConnectionArgRefs {
  return {
    profiledTest: arg.string({ description: 'Only runs in which the test with this name has a profile.' }),
    ...timeRangeArgs(arg),
    sort: arg({ type: RunSortEnum, description: 'First submitted first by default.' }),
    ...connectionArgs(arg),
  };
}

const MACHINE_FILTER = { description: 'Only runs of the machine with this name.' };
const ORDER_FILTER = { description: 'Only runs at the order with this value.' };

builder.prismaObjectFields(SuiteType, (t) => ({
  runs: t.field({
    type: RunConnection,
    description: 'Its runs on the main line, unless an order or a branch is named.',
    args: {
      machine: t.arg.string(MACHINE_FILTER),
      order: t.arg.string(ORDER_FILTER),
      branch: t.arg.string(BRANCH_FILTER),
      ...runListArgs(t.arg),
    },
    resolve: ({ id }, args, context) =>
      toConnection(context, args, listRuns(context, { suiteId: id }, args, args.sort)),
  }),
  run: t.field({
    type: RunType,
    nullable: true,
    description: 'The run with this UUID, or null.',
    args: { uuid: t.arg.string(UUID_INPUT) },
    resolve: (suite, { uuid }, context) => findRun(context, suite, uuid),
  }),
}));

builder.prismaObjectField(MachineType, 'runs', (t) =>
  t.field({
    type: RunConnection,
    description: 'Its runs on the main line, unless an order or a branch is named.',
    args: { order: t.arg.string(ORDER_FILTER), branch: t.arg.string(BRANCH_FILTER), ...runListArgs(t.arg) },
    resolve: ({ id, suiteId }, args, context) =>
      toConnection(context, args, listRuns(context, { suiteId, machineId: id }, args, args.sort)),
  }),
);

builder.prismaObjectField(OrderType, 'runs', (t) =>
  t.field({
    type: RunConnection,
    description: 'The runs at this order.',
    args: { machine: t.arg.string(MACHINE_FILTER), ...runListArgs(t.arg) },
    resolve: ({ id, suiteId }, args, context) =>
      toConnection(context, args, listRuns(context, { suiteId, orderId: id }, args, args.sort)),
  }),
);
