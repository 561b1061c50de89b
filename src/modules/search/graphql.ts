import { builder } from '../../api/builder.js';
import { MachineType } from '../machines/graphql.js';
import { OrderType } from '../orders/graphql.js';
import { SuiteType } from '../suites/graphql.js';
import { RegressionType } from '../triage/regressions.graphql.js';
import { ABOUT, type Found, type FoundTest, search } from './service.js';

// It reads every name and subject of the suite.
const SEARCH_COST = 500;

const FoundTestType = builder.objectRef<FoundTest>('FoundTest').implement({
  description: ABOUT.test,
  fields: (t) => ({
    name: t.exposeString('name', { description: "The test's name." }),
    machines: t.exposeStringList('machines', { description: ABOUT.testMachines }),
    metrics: t.exposeStringList('metrics', { description: ABOUT.testMetrics }),
  }),
});

const FoundType = builder.objectRef<Found>('SearchResults').implement({
  description: ABOUT.found,
  fields: (t) => ({
    tests: t.expose('tests', { type: [FoundTestType], description: ABOUT.tests }),
    machines: t.expose('machines', { type: [MachineType], description: ABOUT.machines }),
    orders: t.expose('orders', { type: [OrderType], description: ABOUT.orders }),
    regressions: t.expose('regressions', { type: [RegressionType], description: ABOUT.regressions }),
    hasMore: t.exposeBoolean('hasMore', { description: ABOUT.hasMore }),
  }),
});

builder.prismaObjectField(SuiteType, 'search', (t) =>
  t.field({
    type: FoundType,
    description: `${ABOUT.search}.`,
    extensions: { cost: SEARCH_COST },
    args: {
      q: t.arg.string({ required: true, description: ABOUT.q }),
      limit: t.arg.int({ description: ABOUT.limit }),
    },
    resolve: (suite, args, context) => search(context, suite, args),
  }),
);
