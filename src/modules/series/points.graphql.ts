import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { enumOf } from '../../api/enum.js';
import { MachineType } from '../machines/graphql.js';
import { BRANCH_FILTER, OrderType } from '../orders/graphql.js';
import { RunType, timeRangeArgs } from '../runs/graphql.js';
import { MetricType, SuiteType } from '../suites/graphql.js';
import { TestType } from '../tests/graphql.js';
import { listPoints, type Point } from './points.js';

const PointType = builder.objectRef<Point>('Point').implement({
  description: "One passing sample's value for one metric.",
  fields: (t) => ({
    value: t.expose('value', { type: 'MetricValue', description: "The value, in the metric's unit." }),
    metric: t.expose('metric', { type: MetricType, description: 'What kind of measurement it is.' }),
    test: t.expose('test', { type: TestType, description: 'What was measured.' }),
    machine: t.expose('machine', { type: MachineType, description: 'What it was measured on.' }),
    order: t.expose('order', { type: OrderType, description: 'The revision that was measured.' }),
    run: t.expose('run', { type: RunType, description: 'The run that it came in.' }),
    timestamp: t.expose('timestamp', { type: 'DateTime', description: 'When the run started.' }),
  }),
});

const PointConnection = connectionOf<Point>('Point', PointType);

const PointSortEnum = enumOf('PointSort', 'One key to sort points by.', {
  order: 'Oldest order first.',
  '-order': 'Newest order first.',
  test: 'By test name.',
  '-test': 'By test name, last first.',
  timestamp: 'Earliest run first.',
  '-timestamp': 'Latest run first.',
});

builder.prismaObjectField(SuiteType, 'points', (t) =>
  t.field({
    type: PointConnection,
    description: 'The time series of one metric: a point for each sample that passed.',
    args: {
      metric: t.arg.string({ required: true, description: "The metric's name." }),
      machine: t.arg.string({ description: 'Only points of the machine with this name.' }),
      tests: t.arg.stringList({
        description: 'Only points of the tests with these names. Unknown ones are skipped.',
      }),
      branch: t.arg.string(BRANCH_FILTER),
      order: t.arg.string({
        description: 'Only points at the order with this value. Excludes the two bounds.',
      }),
      afterOrder: t.arg.string({ description: 'Only points after the order with this value.' }),
      beforeOrder: t.arg.string({ description: 'Only points before the order with this value.' }),
      ...timeRangeArgs(t.arg),
      sort: t.arg({ type: [PointSortEnum], description: 'The keys to sort by; `[ORDER, TEST]` by default.' }),
      ...connectionArgs(t.arg),
    },
    resolve: (suite, args, context) =>
      toConnection(context, args, listPoints(context, suite, args, args.sort ?? [])),
  }),
);
