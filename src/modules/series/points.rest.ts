import { builder } from '../../api/builder.js';
import type { Context } from '../../api/context.js';
import { CURSOR_DESCRIPTION, describeLimit, pageOf, type RestPage, toPage } from '../../api/rest/page.js';
import { route } from '../../api/rest/route.js';
import { restInput, restObject, suiteArg, TextMap } from '../../api/rest/types.js';
import { ABOUT } from '../orders/commit.js';
import { ORDER_FIELDS } from '../orders/rest.js';
import { getSuite } from '../suites/service.js';
import { type FlatPoint, listFlatPoints } from './flat-points.js';

const tag = 'Time series';
const DEFAULT_LIMIT = 100;

const RestPoint = restObject<FlatPoint>('Point', "One passing sample's value for one metric.", (t) => ({
  test: t.exposeString('test'),
  machine: t.exposeString('machine'),
  metric: t.exposeString('metric'),
  value: t.expose('value', { type: 'MetricValue' }),
  order: t.expose('order', { type: TextMap, description: ORDER_FIELDS }),
  run_uuid: t.exposeString('run_uuid'),
  timestamp: t.expose('timestamp', { type: 'DateTime', description: 'When the run started.' }),
}));

const PointPage = pageOf('Point', RestPoint);

const text = (description: string): { type: 'String'; description: string } => ({
  type: 'String',
  description,
});

const QUERY_FIELDS = {
  metric: { ...text("The metric's name."), required: true },
  machine: text('Only points of this machine.'),
  test: { type: ['String'], description: 'Only points of these tests. Unknown names are skipped.' },
  branch: text(ABOUT.view),
  order: text('Only points at the order with this value. Excludes the two bounds.'),
  after_order: text('Only points after the order with this value.'),
  before_order: text('Only points before the order with this value.'),
  after_time: { type: 'DateTime', description: 'Only points of runs that started after this.' },
  before_time: { type: 'DateTime', description: 'Only points of runs that started before this.' },
  sort: text(
    'A comma list of `test`, `order` and `timestamp`, with `-` for descending; `order,test` by default.',
  ),
  limit: { type: 'Int', description: describeLimit(DEFAULT_LIMIT) },
  cursor: text(CURSOR_DESCRIPTION),
};

type PointQuery = { metric: string; test?: string[] | null; limit?: number | null } & Partial<
  Record<Exclude<keyof typeof QUERY_FIELDS, 'metric' | 'test' | 'limit'>, string | null>
>;

/** The same fields serve as a query string and as a body, for which Pothos has builders of unrelated types. */
function queryFields<Field>(build: (options: never) => Field): Record<string, Field> {
  return Object.fromEntries(
    Object.entries(QUERY_FIELDS).map(([name, options]) => [name, build(options as never)]),
  );
}

const QueryBody = restInput(
  'QueryBody',
  'Which points to get.',
  (t) => queryFields((options) => t.field(options)),
  { metric: 'execution_time', sort: '-order', limit: 20 },
);

async function pageOfPoints(
  context: Context,
  suite: string,
  query: PointQuery,
): Promise<RestPage<FlatPoint>> {
  const sort = (query.sort ?? '')
    .split(',')
    .map((key) => key.trim())
    .filter(Boolean);
  const filter = {
    ...query,
    tests: query.test,
    afterOrder: query.after_order,
    beforeOrder: query.before_order,
    afterTime: query.after_time,
    beforeTime: query.before_time,
  };
  const points = listFlatPoints(context, await getSuite(context, suite), filter, sort);
  return toPage(context, { limit: query.limit ?? DEFAULT_LIMIT, cursor: query.cursor }, points);
}

const details = 'There is a point for each sample whose status for the metric is a pass.';

builder.queryFields((t) => ({
  restQueryPoints: t.field({
    ...route('POST /:suite/query', {
      service: listFlatPoints,
      tag,
      summary: 'Get the time series of a metric',
      details,
      refusals: [409],
    }),
    type: PointPage,
    args: { ...suiteArg(t.arg), body: t.arg({ type: QueryBody, required: true }) },
    resolve: (_root, { suite, body }, context) => pageOfPoints(context, suite, body as PointQuery),
  }),
  restListPoints: t.field({
    ...route('GET /:suite/query', {
      service: listFlatPoints,
      tag,
      summary: 'Get the time series of a metric, by URL',
      details,
      refusals: [409],
    }),
    type: PointPage,
    args: { ...suiteArg(t.arg), ...queryFields(t.arg) },
    resolve: (_root, { suite, ...query }, context) => pageOfPoints(context, suite, query as PointQuery),
  }),
}));
