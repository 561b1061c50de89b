import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { enumOf } from '../../api/enum.js';
import { arrayList } from '../../db/paging/array-list.js';
import { STATUS_NAMES } from '../../stats/compare/ranking.js';
import { MachineType } from '../machines/graphql.js';
import { loadMachine } from '../machines/service.js';
import { OrderType } from '../orders/graphql.js';
import { loadOrder } from '../orders/service.js';
import { RunType } from '../runs/graphql.js';
import { loadRun } from '../runs/run.js';
import { MetricType, SuiteType } from '../suites/graphql.js';
import { TestType } from '../tests/graphql.js';
import type { Place } from './place.js';
import { compare, type Comparison, type ComparisonItem } from './service.js';
import { ABOUT, AGGREGATE_CHOICES, STATUSES } from './terms.js';

const StatusEnum = enumOf('ComparisonStatus', 'The verdict on one test.', STATUSES);
const AggregateEnum = enumOf('Aggregate', "What stands for a test's samples.", AGGREGATE_CHOICES);

const ItemType = builder.objectRef<ComparisonItem>('ComparisonItem').implement({
  description: ABOUT.item,
  fields: (t) => ({
    name: t.exposeString('name', { description: "The test's name." }),
    test: t.field({
      type: TestType,
      nullable: true,
      description: 'The test; null if only a candidate that is a report has it.',
      resolve: ({ test }) => test,
    }),
    baseline: t.exposeFloat('baseline', { nullable: true, description: ABOUT.baseline }),
    candidate: t.exposeFloat('candidate', { nullable: true, description: ABOUT.candidate }),
    ratio: t.exposeFloat('ratio', { nullable: true, description: ABOUT.ratio }),
    expected: t.exposeFloat('expected', { nullable: true, description: ABOUT.expected }),
    detectable: t.exposeFloat('detectable', { nullable: true, description: ABOUT.detectable }),
    pValue: t.exposeFloat('pValue', { nullable: true, description: ABOUT.pValue }),
    status: t.expose('status', { type: StatusEnum, description: 'The verdict.' }),
    baselineOrder: t.field({
      type: OrderType,
      nullable: true,
      description: ABOUT.baselineOrder,
      resolve: ({ baselineOrder }) => baselineOrder,
    }),
    baselineFailed: t.exposeBoolean('baselineFailed', { description: ABOUT.baselineFailed }),
    isSameHash: t.boolean({
      description: 'Whether it is unchanged because both sides have the same hash.',
      resolve: ({ isSameHash }) => isSameHash ?? false,
    }),
  }),
});

const ItemConnection = connectionOf<ComparisonItem>('ComparisonItem', ItemType);

const SummaryType = builder.objectRef<Comparison['summary']>('ComparisonSummary').implement({
  description: ABOUT.summary,
  fields: (t) =>
    Object.fromEntries(
      STATUS_NAMES.map((status) => [status, t.exposeInt(status, { description: STATUSES[status] })]),
    ),
});

const SideType = builder.objectRef<Place>('ComparisonSide').implement({
  description: ABOUT.side,
  fields: (t) => ({
    machine: t.field({
      type: MachineType,
      description: 'What they ran on.',
      resolve: ({ machineId }, _args, context) => loadMachine(context, machineId),
    }),
    order: t.field({
      type: OrderType,
      description: 'The revision that they measured.',
      resolve: ({ orderId }, _args, context) => loadOrder(context, orderId),
    }),
    runs: t.field({
      type: [RunType],
      description: 'The runs, first submitted first.',
      resolve: ({ runIds }, _args, context) => Promise.all(runIds.map((id) => loadRun(context, id))),
    }),
  }),
});

const ComparisonType = builder.objectRef<Comparison>('Comparison').implement({
  description: ABOUT.comparison,
  fields: (t) => ({
    metric: t.expose('metric', { type: MetricType, description: 'What was compared.' }),
    baseline: t.expose('baseline', { type: SideType, description: ABOUT.comparedWith }),
    candidate: t.field({
      type: SideType,
      nullable: true,
      description: ABOUT.judged,
      resolve: ({ candidate }) => candidate,
    }),
    geomeanRatio: t.exposeFloat('geomeanRatio', { nullable: true, description: ABOUT.geomeanRatio }),
    commonFactor: t.exposeFloat('commonFactor', { nullable: true, description: ABOUT.commonFactor }),
    commonDetectable: t.exposeFloat('commonDetectable', {
      nullable: true,
      description: ABOUT.commonDetectable,
    }),
    summary: t.expose('summary', { type: SummaryType, description: ABOUT.summary }),
    items: t.field({
      type: ItemConnection,
      description: ABOUT.items,
      args: connectionArgs(t.arg),
      resolve({ metric, baseline, candidate, items }, args, context) {
        const name = ['comparison', metric.id, baseline.runIds.join(), candidate?.runIds.join()].join(' ');
        return toConnection(context, args, arrayList(name, items));
      },
    }),
  }),
});

const BaselineInput = builder.inputType('BaselineInput', {
  description: ABOUT.baselineSide,
  fields: (t) => ({
    runUuid: t.string({ description: ABOUT.runUuid }),
    machine: t.string({ description: ABOUT.machine }),
    order: t.string({ description: ABOUT.order }),
    ancestors: t.stringList({ description: ABOUT.ancestors }),
  }),
});

const CandidateInput = builder.inputType('CandidateInput', {
  description: ABOUT.candidateSide,
  fields: (t) => ({
    runUuid: t.string({ description: ABOUT.runUuid }),
    machine: t.string({ description: ABOUT.machine }),
    order: t.string({ description: ABOUT.order }),
    report: t.field({ type: 'JSON', description: ABOUT.report }),
  }),
});

builder.prismaObjectField(SuiteType, 'comparison', (t) =>
  t.field({
    type: ComparisonType,
    description: 'Compares a candidate with a baseline, test by test.',
    extensions: { cost: 20_000, runsAlone: true },
    args: {
      metric: t.arg.string({ required: true, description: ABOUT.metric }),
      baseline: t.arg({ type: BaselineInput, required: true, description: ABOUT.baselineSide }),
      candidate: t.arg({ type: CandidateInput, required: true, description: ABOUT.candidateSide }),
      aggregate: t.arg({ type: AggregateEnum, description: ABOUT.aggregate }),
      threshold: t.arg.float({ description: ABOUT.threshold }),
    },
    resolve: (suite, args, context) => compare(context, suite, args),
  }),
);
