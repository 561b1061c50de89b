import { builder } from '../../api/builder.js';
import { MachineType } from '../machines/graphql.js';
import { BRANCH_FILTER, OrderType } from '../orders/graphql.js';
import { loadOrder } from '../orders/service.js';
import { SuiteType } from '../suites/graphql.js';
import { DEFAULT_LAST_N, type TrendPoint, trendsOf } from './trends.js';

const TrendPointType = builder.objectRef<TrendPoint>('TrendPoint').implement({
  description: 'All the tests of one machine at one order.',
  fields: (t) => ({
    machine: t.expose('machine', { type: MachineType, description: 'What they ran on.' }),
    order: t.field({
      type: OrderType,
      description: 'The revision that they measured.',
      resolve: ({ orderId }, _args, context) => loadOrder(context, orderId),
    }),
    timestamp: t.expose('timestamp', { type: 'DateTime', description: 'The latest start among its runs.' }),
    value: t.exposeFloat('value', {
      description: "The geometric mean of the positive passing samples, in the metric's unit.",
    }),
  }),
});

builder.prismaObjectFields(SuiteType, (t) => ({
  trends: t.field({
    type: [TrendPointType],
    description: "A metric's geometric mean over all tests, by machine and then by order.",
    extensions: { cost: 10_000 },
    args: {
      metric: t.arg.string({ required: true, description: "A Real metric's name." }),
      machines: t.arg.stringList({ description: 'Only the machines with these names.' }),
      branch: t.arg.string(BRANCH_FILTER),
      afterTime: t.arg({ type: 'DateTime', description: 'Only points whose timestamp is after this.' }),
      beforeTime: t.arg({ type: 'DateTime', description: 'Only points whose timestamp is before this.' }),
      chained: t.arg.boolean({
        description: 'Scales earlier values, so that a test which comes, goes or fails makes no step.',
      }),
      lastN: t.arg.int({
        description: `How many of each machine's last orders to cover; ${DEFAULT_LAST_N} by default.`,
      }),
    },
    resolve: (suite, args, context) => trendsOf(context, suite, args),
  }),
}));
