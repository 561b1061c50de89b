import { builder } from '../../api/builder.js';
import { route } from '../../api/rest/route.js';
import { restEnum, restInput, restJson, restObject, suiteArg, TextMap } from '../../api/rest/types.js';
import { STATUS_NAMES } from '../../stats/compare/ranking.js';
import { loadMachine } from '../machines/service.js';
import { ORDER_FIELDS } from '../orders/rest.js';
import { loadOrder } from '../orders/service.js';
import { loadRun } from '../runs/run.js';
import { getSuite } from '../suites/service.js';
import type { Place } from './place.js';
import { compare, type Comparison, type ComparisonItem } from './service.js';
import { ABOUT, AGGREGATE_CHOICES, STATUSES } from './terms.js';

const Status = restEnum('ComparisonStatus', STATUSES);
const Aggregate = restEnum('Aggregate', AGGREGATE_CHOICES);
const Report = restJson('CandidateReport', 'A report, as for submitting a run.', { type: 'object' });

const Item = restObject<ComparisonItem>('ComparisonItem', ABOUT.item, (t) => ({
  test: t.exposeString('name'),
  baseline: t.exposeFloat('baseline', { nullable: true, description: ABOUT.baseline }),
  candidate: t.exposeFloat('candidate', { nullable: true, description: ABOUT.candidate }),
  ratio: t.exposeFloat('ratio', { nullable: true, description: ABOUT.ratio }),
  expected: t.exposeFloat('expected', { nullable: true, description: ABOUT.expected }),
  detectable: t.exposeFloat('detectable', { nullable: true, description: ABOUT.detectable }),
  p_value: t.exposeFloat('pValue', { nullable: true, description: ABOUT.pValue }),
  status: t.expose('status', { type: Status }),
  baseline_order: t.string({
    nullable: true,
    description: ABOUT.baselineOrder,
    resolve: ({ baselineOrder }) => baselineOrder?.value,
  }),
  baseline_failed: t.exposeBoolean('baselineFailed', { description: ABOUT.baselineFailed }),
}));

const Summary = restObject<Comparison['summary']>('ComparisonSummary', ABOUT.summary, (t) =>
  Object.fromEntries(STATUS_NAMES.map((status) => [status, t.exposeInt(status)])),
);

const Side = restObject<Place>('ComparisonSide', ABOUT.side, (t) => ({
  machine: t.string({
    resolve: async ({ machineId }, _args, context) => (await loadMachine(context, machineId)).name,
  }),
  order: t.field({
    type: TextMap,
    description: ORDER_FIELDS,
    resolve: async ({ orderId }, _args, context) => (await loadOrder(context, orderId)).fields,
  }),
  run_uuids: t.stringList({
    resolve: ({ runIds }, _args, context) =>
      Promise.all(runIds.map(async (id) => (await loadRun(context, id)).uuid)),
  }),
}));

const RestComparison = restObject<Comparison>('Comparison', ABOUT.comparison, (t) => ({
  metric: t.string({ resolve: ({ metric }) => metric.name }),
  baseline: t.expose('baseline', { type: Side, description: ABOUT.comparedWith }),
  candidate: t.field({
    type: Side,
    nullable: true,
    description: ABOUT.judged,
    resolve: ({ candidate }) => candidate,
  }),
  geomean_ratio: t.exposeFloat('geomeanRatio', { nullable: true, description: ABOUT.geomeanRatio }),
  common_factor: t.exposeFloat('commonFactor', { nullable: true, description: ABOUT.commonFactor }),
  common_detectable: t.exposeFloat('commonDetectable', {
    nullable: true,
    description: ABOUT.commonDetectable,
  }),
  summary: t.expose('summary', { type: Summary }),
  items: t.expose('items', { type: [Item], description: ABOUT.items }),
}));

const Baseline = restInput('Baseline', ABOUT.baselineSide, (t) => ({
  run_uuid: t.string({ description: ABOUT.runUuid }),
  machine: t.string({ description: ABOUT.machine }),
  order: t.string({ description: ABOUT.order }),
  ancestors: t.stringList({ description: ABOUT.ancestors }),
}));

const Candidate = restInput('Candidate', ABOUT.candidateSide, (t) => ({
  run_uuid: t.string({ description: ABOUT.runUuid }),
  machine: t.string({ description: ABOUT.machine }),
  order: t.string({ description: ABOUT.order }),
  report: t.field({ type: Report, description: ABOUT.report }),
}));

const Body = restInput(
  'CompareBody',
  'What to compare.',
  (t) => ({
    metric: t.string({ required: true, description: ABOUT.metric }),
    baseline: t.field({ type: Baseline, required: true }),
    candidate: t.field({ type: Candidate, required: true }),
    aggregate: t.field({ type: Aggregate, description: ABOUT.aggregate }),
    threshold: t.float({ description: ABOUT.threshold }),
  }),
  { metric: 'execution_time', baseline: { machine: 'arm-1', order: '100' }, candidate: { machine: 'arm-1' } },
);

builder.queryField('restCompare', (t) =>
  t.field({
    ...route('POST /:suite/compare', {
      service: compare,
      tag: 'Analysis',
      summary: 'Compare a candidate with a baseline, test by test',
      details: 'A candidate that is a report is not stored.',
      refusals: [403, 409],
      reportAt: ['candidate', 'report'],
    }),
    type: RestComparison,
    args: { ...suiteArg(t.arg), body: t.arg({ type: Body, required: true }) },
    resolve: async (_root, { suite, body }, context) =>
      compare(context, await getSuite(context, suite), {
        ...body,
        baseline: { ...body.baseline, runUuid: body.baseline.run_uuid },
        candidate: { ...body.candidate, runUuid: body.candidate.run_uuid },
      }),
  }),
);
