import { builder } from '../../api/builder.js';
import { route } from '../../api/rest/route.js';
import { restObject, suiteArg } from '../../api/rest/types.js';
import { RestMachine } from '../machines/rest.js';
import { RestOrder } from '../orders/rest.js';
import { getSuite } from '../suites/service.js';
import { RestRegression } from '../triage/regressions.rest.js';
import { ABOUT, type Found, type FoundTest, search } from './service.js';

const RestFoundTest = restObject<FoundTest>('FoundTest', ABOUT.test, (t) => ({
  name: t.exposeString('name'),
  machines: t.exposeStringList('machines', { description: ABOUT.testMachines }),
  metrics: t.exposeStringList('metrics', { description: ABOUT.testMetrics }),
}));

const RestFound = restObject<Found>('SearchResults', ABOUT.found, (t) => ({
  tests: t.expose('tests', { type: [RestFoundTest], description: ABOUT.tests }),
  machines: t.expose('machines', { type: [RestMachine], description: ABOUT.machines }),
  orders: t.expose('orders', { type: [RestOrder], description: ABOUT.orders }),
  regressions: t.expose('regressions', { type: [RestRegression], description: ABOUT.regressions }),
  has_more: t.exposeBoolean('hasMore', { description: ABOUT.hasMore }),
}));

builder.queryField('restSearch', (t) =>
  t.field({
    ...route('GET /:suite/search', { service: search, tag: 'Search', summary: ABOUT.search }),
    type: RestFound,
    args: {
      ...suiteArg(t.arg),
      q: t.arg.string({ required: true, description: ABOUT.q }),
      limit: t.arg.int({ description: ABOUT.limit }),
    },
    resolve: async (_root, args, context) => search(context, await getSuite(context, args.suite), args),
  }),
);
