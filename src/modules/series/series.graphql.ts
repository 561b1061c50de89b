import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { BRANCH_FILTER, OrderType } from '../orders/graphql.js';
import { SuiteType } from '../suites/graphql.js';
import { ABOUT_SERIES as ABOUT, listSeries, type SeriesRow } from './series.js';

const SeriesRowType = builder.objectRef<SeriesRow>('SeriesRow').implement({
  description: ABOUT.row,
  fields: (t) => ({
    order: t.expose('order', { type: OrderType, description: 'The revision that was measured.' }),
    timestamp: t.expose('timestamp', { type: 'DateTime', description: ABOUT.timestamp }),
    values: t.field({
      type: ['Float'],
      nullable: { list: false, items: true },
      description: ABOUT.values,
      resolve: ({ values }) => values,
    }),
  }),
});

const SeriesRowConnection = connectionOf<SeriesRow>('SeriesRow', SeriesRowType);

builder.prismaObjectField(SuiteType, 'series', (t) =>
  t.field({
    type: SeriesRowConnection,
    description: `${ABOUT.list} The oldest is first, so \`last\` gives the newest.`,
    args: {
      metric: t.arg.string({ required: true, description: ABOUT.metric }),
      machine: t.arg.string({ required: true, description: ABOUT.machine }),
      tests: t.arg.stringList({ required: true, description: ABOUT.tests }),
      branch: t.arg.string(BRANCH_FILTER),
      afterOrder: t.arg.string({ description: ABOUT.afterOrder }),
      beforeOrder: t.arg.string({ description: ABOUT.beforeOrder }),
      ...connectionArgs(t.arg),
    },
    resolve: (suite, args, context) => toConnection(context, args, listSeries(context, suite, args)),
  }),
);
