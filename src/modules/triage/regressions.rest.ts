import type { ObjectFieldsShape } from '@pothos/core';
import { type ArgBuilder, type Args, builder, type SchemaTypes } from '../../api/builder.js';
import type { Context } from '../../api/context.js';
import { pageArgs, pageOf, toPage } from '../../api/rest/page.js';
import { pathTo, route } from '../../api/rest/route.js';
import { NO_CONTENT, pathArg, restEnum, restInput, restObject, suiteArg } from '../../api/rest/types.js';
import { readAll } from '../../db/paging/list.js';
import { getSuite } from '../suites/service.js';
import { createRegression, deleteRegression, updateRegression } from './actions.js';
import type { FieldChange } from './field-change.js';
import {
  CHANGE_SORT,
  CHANGE_UUID,
  changeFields,
  END_ORDER,
  seriesFilterArgs,
  START_ORDER,
} from './field-changes.rest.js';
import { worstRatioOf } from './impact.js';
import { type OrderRange, rangeOf } from './range.js';
import {
  ABOUT_FILTER,
  ABOUT_REGRESSION as ABOUT,
  getRegression,
  indicatorsOf,
  listRegressions,
  type Regression,
  STATES,
} from './regressions.js';
import { addIndicator, mergeRegressions, removeIndicator, splitRegression } from './regrouping.js';

export const tag = 'Regressions';
export const ONE = '/:suite/regressions/:uuid';

const State = restEnum('RegressionState', STATES);

const Indicator = restObject<FieldChange>('Indicator', 'A field change in a regression.', (t) => ({
  field_change_uuid: t.exposeString('uuid'),
  ...changeFields(t),
  test_name: t.exposeString('testName', { description: 'The same as `test`.' }),
  machine_name: t.exposeString('machineName', { description: 'The same as `machine`.' }),
  field_name: t.exposeString('metricName', { description: 'The same as `metric`.' }),
}));

const Range = restObject<OrderRange>('OrderRange', 'The orders after one, up to and with another.', (t) => ({
  start_order: t.exposeString('startValue', { description: START_ORDER }),
  end_order: t.exposeString('endValue', { description: END_ORDER }),
}));

const regressionFields: ObjectFieldsShape<SchemaTypes, Regression> = (t) => ({
  uuid: t.exposeString('uuid'),
  title: t.exposeString('title'),
  bug: t.exposeString('bug', { nullable: true, description: ABOUT.bug }),
  state: t.expose('state', { type: State }),
  assignee: t.exposeString('assignee', { nullable: true, description: ABOUT.assignee }),
  culprit: t.exposeString('culprit', { nullable: true, description: ABOUT.culprit }),
  range: t.field({
    type: Range,
    nullable: true,
    description: ABOUT.range,
    resolve: (regression, _args, context) => rangeOf(context, regression),
  }),
  worst_ratio: t.float({ nullable: true, description: ABOUT.worstRatio, resolve: worstRatioOf }),
  created_at: t.expose('createdAt', { type: 'DateTime', description: ABOUT.createdAt }),
  updated_at: t.expose('updatedAt', { type: 'DateTime', description: ABOUT.updatedAt }),
});

export const RestRegression = restObject<Regression>(
  'Regression',
  'Field changes that have one cause.',
  regressionFields,
);

const Detail = restObject<Regression>('RegressionDetail', 'A regression and all its indicators.', (t) => ({
  ...regressionFields(t),
  indicators: t.field({
    type: [Indicator],
    resolve: (regression, _args, context) => readAll(indicatorsOf(context, regression)),
  }),
}));

const RegressionPage = pageOf('Regression', RestRegression);
const IndicatorPage = pageOf('Indicator', Indicator);

const RegressionBody = restInput('RegressionBody', 'A regression to open.', (t) => ({
  field_change_uuids: t.stringList({ required: true, description: 'Its indicators.' }),
  title: t.string({ description: 'By default, one that names the worst change.' }),
  bug: t.string({ description: ABOUT.bug }),
  state: t.field({ type: State, description: '`detected` by default.' }),
}));

const RegressionPatch = restInput(
  'RegressionPatch',
  'What to change in a regression.',
  (t) => ({
    title: t.string(),
    bug: t.string({ description: `${ABOUT.bug} Null clears it.` }),
    assignee: t.string({ description: `${ABOUT.assignee} Null clears it.` }),
    culprit: t.string({ description: `${ABOUT.culprit} Null clears it.` }),
    state: t.field({ type: State }),
  }),
  { state: 'active' },
);

const MergeBody = restInput('MergeBody', 'The regressions to empty into this one.', (t) => ({
  source_regression_uuids: t.stringList({ required: true }),
}));

const SplitBody = restInput('SplitBody', 'The indicators to split off: some, but not all.', (t) => ({
  field_change_uuids: t.stringList({ required: true }),
}));

const IndicatorBody = restInput('IndicatorBody', 'A field change to add.', (t) => ({
  field_change_uuid: t.string({ required: true }),
}));

export function regressionArgs(arg: ArgBuilder): Args<'suite' | 'uuid', string> {
  return { ...suiteArg(arg), uuid: pathArg(arg, "The regression's UUID.") };
}

export async function regressionAt(
  context: Context,
  path: { suite: string; uuid: string },
): Promise<Regression> {
  return getRegression(context, await getSuite(context, path.suite), path.uuid);
}

function created(context: Context, suite: string, regression: Regression): Regression {
  context.responseHeaders.location = pathTo(suite, 'regressions', regression.uuid);
  return regression;
}

builder.queryFields((t) => ({
  restListRegressions: t.field({
    ...route('GET /:suite/regressions', {
      service: listRegressions,
      tag,
      summary: 'List regressions, by default oldest first',
      details: 'One indicator must match all of `machine`, `test` and `metric`.',
    }),
    type: RegressionPage,
    args: {
      ...suiteArg(t.arg),
      state: t.arg.stringList({
        description: `Only these states, repeated or with commas: ${Object.keys(STATES).join(', ')}.`,
      }),
      ...seriesFilterArgs(t.arg),
      q: t.arg.string({ description: ABOUT_FILTER.q }),
      assignee: t.arg.string({ description: ABOUT_FILTER.assignee }),
      after_time: t.arg({ type: 'DateTime', description: ABOUT_FILTER.afterTime }),
      before_time: t.arg({ type: 'DateTime', description: ABOUT_FILTER.beforeTime }),
      sort: t.arg.string({
        description: '`created_at` or `impact`, with `-` for descending. `-impact` is worst first.',
      }),
      ...pageArgs(t.arg),
    },
    async resolve(_root, args, context) {
      const states = args.state
        ?.flatMap((list) => list.split(',').map((state) => state.trim()))
        .filter(Boolean);
      const filter = { ...args, states, afterTime: args.after_time, beforeTime: args.before_time };
      return toPage(context, args, listRegressions(context, await getSuite(context, args.suite), filter));
    },
  }),
  restGetRegression: t.field({
    ...route(`GET ${ONE}`, { service: getRegression, tag, summary: 'Get a regression and its indicators' }),
    type: Detail,
    args: regressionArgs(t.arg),
    resolve: (_root, args, context) => regressionAt(context, args),
  }),
  restListIndicators: t.field({
    ...route(`GET ${ONE}/indicators`, {
      service: getRegression,
      tag,
      summary: "List a regression's indicators",
    }),
    type: IndicatorPage,
    args: { ...regressionArgs(t.arg), sort: t.arg.string({ description: CHANGE_SORT }), ...pageArgs(t.arg) },
    resolve: async (_root, args, context) =>
      toPage(context, args, indicatorsOf(context, await regressionAt(context, args), args.sort)),
  }),
}));

builder.mutationFields((t) => ({
  restCreateRegression: t.field({
    ...route('POST /:suite/regressions', {
      service: createRegression,
      tag,
      summary: 'Open a regression',
      status: 201,
    }),
    type: Detail,
    args: { ...suiteArg(t.arg), body: t.arg({ type: RegressionBody, required: true }) },
    resolve: async (_root, { suite, body }, context) =>
      created(context, suite, await createRegression(context, suite, body.field_change_uuids, body)),
  }),
  restUpdateRegression: t.field({
    ...route(`PATCH ${ONE}`, {
      service: updateRegression,
      tag,
      summary: "Change a regression's title, bug, assignee, culprit or state",
    }),
    type: Detail,
    args: { ...regressionArgs(t.arg), body: t.arg({ type: RegressionPatch, required: true }) },
    resolve: (_root, { suite, uuid, body }, context) => updateRegression(context, suite, uuid, body),
  }),
  restDeleteRegression: t.field({
    ...route(`DELETE ${ONE}`, {
      service: deleteRegression,
      tag,
      summary: 'Delete a regression; its field changes stay',
      status: 204,
    }),
    type: NO_CONTENT,
    args: regressionArgs(t.arg),
    resolve: (_root, { suite, uuid }, context) => deleteRegression(context, suite, uuid),
  }),
  restMergeRegressions: t.field({
    ...route(`POST ${ONE}/merge`, {
      service: mergeRegressions,
      tag,
      summary: 'Merge other regressions into this one',
      details: 'Their indicators move over, and they become `ignored`.',
    }),
    type: Detail,
    args: { ...regressionArgs(t.arg), body: t.arg({ type: MergeBody, required: true }) },
    resolve: async (_root, { suite, uuid, body }, context) =>
      (await mergeRegressions(context, suite, uuid, body.source_regression_uuids)).regression,
  }),
  restSplitRegression: t.field({
    ...route(`POST ${ONE}/split`, {
      service: splitRegression,
      tag,
      summary: 'Split indicators off into a new regression',
      details: 'The new one has the same title, bug, assignee and state.',
      status: 201,
    }),
    type: Detail,
    args: { ...regressionArgs(t.arg), body: t.arg({ type: SplitBody, required: true }) },
    resolve: async (_root, { suite, uuid, body }, context) =>
      created(
        context,
        suite,
        (await splitRegression(context, suite, uuid, body.field_change_uuids)).regression,
      ),
  }),
  restAddIndicator: t.field({
    ...route(`POST ${ONE}/indicators`, {
      service: addIndicator,
      tag,
      summary: 'Add a field change to a regression',
      status: 201,
      refusals: [409],
    }),
    type: Indicator,
    args: { ...regressionArgs(t.arg), body: t.arg({ type: IndicatorBody, required: true }) },
    resolve: async (_root, { suite, uuid, body }, context) =>
      (await addIndicator(context, suite, uuid, body.field_change_uuid)).fieldChange,
  }),
  restRemoveIndicator: t.field({
    ...route(`DELETE ${ONE}/indicators/:fc_uuid`, {
      service: removeIndicator,
      tag,
      summary: 'Take a field change out of a regression',
      status: 204,
    }),
    type: NO_CONTENT,
    args: { ...regressionArgs(t.arg), fc_uuid: pathArg(t.arg, CHANGE_UUID) },
    resolve: (_root, { suite, uuid, fc_uuid }, context) => removeIndicator(context, suite, uuid, fc_uuid),
  }),
}));
