import { builder } from '../../api/builder.js';
import { pageArgs, pageOf, toPage } from '../../api/rest/page.js';
import { route } from '../../api/rest/route.js';
import { restObject, suiteArg, TextMap } from '../../api/rest/types.js';
import { parseSort } from '../../api/sort.js';
import { ABOUT as ABOUT_ORDER } from '../orders/commit.js';
import { ORDER_FIELDS } from '../orders/rest.js';
import { getSuite } from '../suites/service.js';
import { ABOUT_SERIES as ABOUT, listSeries, type SeriesRow } from './series.js';

const RestSeriesRow = restObject<SeriesRow>('SeriesRow', ABOUT.row, (t) => ({
  order: t.field({ type: TextMap, description: ORDER_FIELDS, resolve: ({ order }) => order.fields }),
  timestamp: t.expose('timestamp', { type: 'DateTime', description: ABOUT.timestamp }),
  values: t.field({
    type: ['Float'],
    nullable: { list: false, items: true },
    description: ABOUT.values,
    resolve: ({ values }) => values,
  }),
}));

const SeriesRowPage = pageOf('SeriesRow', RestSeriesRow);

builder.queryField('restListSeries', (t) =>
  t.field({
    ...route('GET /:suite/series', {
      service: listSeries,
      tag: 'Time series',
      summary: "Get some tests' medians at each order",
      details: ABOUT.list,
    }),
    type: SeriesRowPage,
    args: {
      ...suiteArg(t.arg),
      metric: t.arg.string({ required: true, description: ABOUT.metric }),
      machine: t.arg.string({ required: true, description: ABOUT.machine }),
      test: t.arg.stringList({ required: true, description: ABOUT.tests }),
      branch: t.arg.string({ description: ABOUT_ORDER.view }),
      after_order: t.arg.string({ description: ABOUT.afterOrder }),
      before_order: t.arg.string({ description: ABOUT.beforeOrder }),
      sort: t.arg.string({ description: '`order`, which is the default, or `-order` for the newest first.' }),
      ...pageArgs(t.arg),
    },
    async resolve(_root, args, context) {
      const query = {
        ...args,
        tests: args.test,
        afterOrder: args.after_order,
        beforeOrder: args.before_order,
        isNewestFirst: parseSort(args.sort ?? 'order', ['order']).descending,
      };
      return toPage(context, args, listSeries(context, await getSuite(context, args.suite), query));
    },
  }),
);
