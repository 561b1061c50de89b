import type { ObjectFieldsShape } from '@pothos/core';
import {
  type ArgBuilder,
  type Args,
  builder,
  type OptionalArgs,
  type SchemaTypes,
} from '../../api/builder.js';
import { invalid } from '../../api/errors.js';
import { pageArgs, pageOf, toPage } from '../../api/rest/page.js';
import { pathTo, route } from '../../api/rest/route.js';
import { NO_CONTENT, pathArg, restEnum, restInput, restObject, suiteArg } from '../../api/rest/types.js';
import { getSuite } from '../suites/service.js';
import { directionOf, DIRECTIONS, type FieldChange } from './field-change.js';
import {
  createFieldChange,
  getFieldChange,
  listFieldChanges,
  setIgnored,
  STATUSES,
} from './field-changes.js';

const tag = 'Field changes';
export const CHANGE_UUID = "The field change's UUID.";
export const CHANGE_SORT =
  '`created_at` or `impact`, with `-` for descending. `-impact` puts changes for the worse before the others, and the largest of each first.';
export const START_ORDER = 'The value of the last order at the old level.';
export const END_ORDER = 'The value of the first order at the new level.';

const Direction = restEnum('Direction', DIRECTIONS);
const Status = restEnum('FieldChangeStatus', STATUSES);

/** All but the UUID, which an indicator has under another name. */
export const changeFields: ObjectFieldsShape<SchemaTypes, FieldChange> = (t) => ({
  test: t.exposeString('testName'),
  machine: t.exposeString('machineName'),
  metric: t.exposeString('metricName'),
  old_value: t.exposeFloat('oldValue'),
  new_value: t.exposeFloat('newValue'),
  start_order: t.exposeString('startValue', { description: START_ORDER }),
  end_order: t.exposeString('endValue', { description: END_ORDER }),
  run_uuid: t.exposeString('runUuid', {
    nullable: true,
    description: 'A run that shows it; null if there is none.',
  }),
  direction: t.field({ type: Direction, resolve: directionOf }),
  created_at: t.expose('createdAt', { type: 'DateTime', description: 'When it was found or recorded.' }),
});

export const RestFieldChange = restObject<FieldChange>(
  'FieldChange',
  'A step in one metric of one test on one machine, between two orders.',
  (t) => ({ uuid: t.exposeString('uuid'), ...changeFields(t) }),
);

const FieldChangePage = pageOf('FieldChange', RestFieldChange);

const Ignored = restObject<FieldChange>('IgnoredFieldChange', 'A field change that is now ignored.', (t) => ({
  status: t.string({ description: 'Always `ignored`.', resolve: () => 'ignored' }),
  field_change_uuid: t.exposeString('uuid'),
}));

const FieldChangeBody = restInput(
  'FieldChangeBody',
  'A field change to record.',
  (t) => ({
    machine: t.string({ required: true }),
    test: t.string({ required: true }),
    metric: t.string({ required: true }),
    old_value: t.float({ required: true }),
    new_value: t.float({ required: true }),
    start_order: t.string({ required: true, description: START_ORDER }),
    end_order: t.string({ required: true, description: END_ORDER }),
    run_uuid: t.string({ description: 'A run that shows it.' }),
  }),
  {
    machine: 'laptop',
    test: 'sort/large',
    metric: 'execution_time',
    old_value: 1.5,
    new_value: 1.9,
    start_order: '100',
    end_order: '101',
  },
);

export function seriesFilterArgs(arg: ArgBuilder): OptionalArgs<'machine' | 'test' | 'metric'> {
  return {
    machine: arg.string({ description: 'Only changes on this machine.' }),
    test: arg.string({ description: 'Only changes in this test.' }),
    metric: arg.string({ description: 'Only changes in this metric.' }),
  };
}

function changeArgs(arg: ArgBuilder): Args<'suite' | 'uuid', string> {
  return { ...suiteArg(arg), uuid: pathArg(arg, CHANGE_UUID) };
}

builder.queryFields((t) => ({
  restListFieldChanges: t.field({
    ...route('GET /:suite/field-changes', {
      service: listFieldChanges,
      tag,
      summary: 'List field changes, newest first',
    }),
    type: FieldChangePage,
    args: {
      ...suiteArg(t.arg),
      status: t.arg({ type: Status, description: 'Where they stand in triage; `unassigned` by default.' }),
      ...seriesFilterArgs(t.arg),
      field: t.arg.string({ description: 'Another name for `metric`.' }),
      direction: t.arg({ type: Direction, description: 'Only changes that went this way.' }),
      after_time: t.arg({ type: 'DateTime', description: 'Only changes that were found after this.' }),
      before_time: t.arg({ type: 'DateTime', description: 'Only changes that were found before this.' }),
      sort: t.arg.string({ description: CHANGE_SORT }),
      ...pageArgs(t.arg),
    },
    async resolve(_root, { field, metric, ...args }, context) {
      if (field && metric && field !== metric)
        throw invalid("'field' is another name for 'metric'; give one of them");
      const filter = {
        ...args,
        metric: metric ?? field,
        afterTime: args.after_time,
        beforeTime: args.before_time,
      };
      return toPage(context, args, listFieldChanges(context, await getSuite(context, args.suite), filter));
    },
  }),
  restGetFieldChange: t.field({
    ...route('GET /:suite/field-changes/:uuid', {
      service: getFieldChange,
      tag,
      summary: 'Get a field change',
    }),
    type: RestFieldChange,
    args: changeArgs(t.arg),
    resolve: async (_root, { suite, uuid }, context) =>
      getFieldChange(context, await getSuite(context, suite), uuid),
  }),
}));

builder.mutationFields((t) => ({
  restCreateFieldChange: t.field({
    ...route('POST /:suite/field-changes', {
      service: createFieldChange,
      tag,
      summary: 'Record a field change',
      status: 201,
      refusals: [409],
    }),
    type: RestFieldChange,
    args: { ...suiteArg(t.arg), body: t.arg({ type: FieldChangeBody, required: true }) },
    async resolve(_root, { suite, body }, context) {
      const change = await createFieldChange(context, suite, {
        ...body,
        oldValue: body.old_value,
        newValue: body.new_value,
        startOrder: body.start_order,
        endOrder: body.end_order,
        runUuid: body.run_uuid,
      });
      context.responseHeaders.location = pathTo(suite, 'field-changes', change.uuid);
      return change;
    },
  }),
  restIgnoreFieldChange: t.field({
    ...route('POST /:suite/field-changes/:uuid/ignore', {
      service: setIgnored,
      tag,
      summary: 'Ignore a field change',
      status: 201,
      refusals: [409],
    }),
    type: Ignored,
    args: changeArgs(t.arg),
    resolve: (_root, { suite, uuid }, context) => setIgnored(context, suite, uuid, true),
  }),
  restUnignoreFieldChange: t.field({
    ...route('DELETE /:suite/field-changes/:uuid/ignore', {
      service: setIgnored,
      tag,
      summary: 'Stop ignoring a field change',
      status: 204,
    }),
    type: NO_CONTENT,
    args: changeArgs(t.arg),
    resolve: (_root, { suite, uuid }, context) => setIgnored(context, suite, uuid, false),
  }),
}));
