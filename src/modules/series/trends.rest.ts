import { builder } from '../../api/builder.js';
import { route } from '../../api/rest/route.js';
import { restInput, restObject, suiteArg, TextMap } from '../../api/rest/types.js';
import { ABOUT } from '../orders/commit.js';
import { ORDER_FIELDS } from '../orders/rest.js';
import { loadOrder } from '../orders/service.js';
import { getSuite } from '../suites/service.js';
import { DEFAULT_LAST_N, type TrendPoint, trendsOf } from './trends.js';

const RestTrendPoint = restObject<TrendPoint>(
  'TrendPoint',
  'All the tests of one machine at one order.',
  (t) => ({
    machine: t.string({ resolve: ({ machine }) => machine.name }),
    order: t.field({
      type: TextMap,
      description: ORDER_FIELDS,
      resolve: async ({ orderId }, _args, context) => (await loadOrder(context, orderId)).fields,
    }),
    timestamp: t.expose('timestamp', { type: 'DateTime', description: 'The latest start among its runs.' }),
    value: t.exposeFloat('value', { description: 'The geometric mean of the positive passing samples.' }),
  }),
);

const Trends = restObject<{ metric: string; items: TrendPoint[] }>(
  'Trends',
  "A metric's trend on each machine.",
  (t) => ({
    metric: t.exposeString('metric'),
    items: t.expose('items', { type: [RestTrendPoint], description: 'By machine, and then by order.' }),
  }),
);

const TrendsBody = restInput(
  'TrendsBody',
  'Which trends to get.',
  (t) => ({
    metric: t.string({ required: true, description: "A Real metric's name." }),
    machine: t.stringList({ description: 'Only these machines.' }),
    branch: t.string({ description: ABOUT.view }),
    after_time: t.field({ type: 'DateTime', description: 'Only points whose timestamp is after this.' }),
    before_time: t.field({ type: 'DateTime', description: 'Only points whose timestamp is before this.' }),
    last_n: t.int({
      description: `How many of each machine's last orders to cover; ${DEFAULT_LAST_N} by default.`,
    }),
  }),
  { metric: 'execution_time', last_n: 50 },
);

builder.queryFields((t) => ({
  restGetTrends: t.field({
    ...route('POST /:suite/trends', {
      service: trendsOf,
      tag: 'Analysis',
      summary: "Get a metric's geometric mean for each machine and order",
    }),
    type: Trends,
    args: { ...suiteArg(t.arg), body: t.arg({ type: TrendsBody, required: true }) },
    async resolve(_root, { suite, body }, context) {
      const filter = {
        metric: body.metric,
        machines: body.machine,
        branch: body.branch,
        afterTime: body.after_time,
        beforeTime: body.before_time,
        lastN: body.last_n,
      };
      return { metric: body.metric, items: await trendsOf(context, await getSuite(context, suite), filter) };
    },
  }),
}));
