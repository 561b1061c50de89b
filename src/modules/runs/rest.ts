import { type ArgBuilder, type Args, builder, type OptionalArgs } from '../../api/builder.js';
import type { Context } from '../../api/context.js';
import { type PageArgRefs, pageArgs, pageOf, type RestPage, toPage } from '../../api/rest/page.js';
import { pathTo, route } from '../../api/rest/route.js';
import {
  NO_CONTENT,
  pathArg,
  restEnum,
  restJson,
  restObject,
  suiteArg,
  TextMap,
} from '../../api/rest/types.js';
import { reportJsonSchema } from '../../formats/report/json-schema.js';
import { MACHINE_NAME } from '../machines/rest.js';
import { getMachine, MACHINE_CONFLICT_CHOICES } from '../machines/service.js';
import { ORDER_FIELDS } from '../orders/rest.js';
import { getSuite } from '../suites/service.js';
import type { Suite } from '../suites/suite.js';
import { exportRun } from './export.js';
import type { Receipt } from './receipts.js';
import { machineOf, orderOf, type Run } from './run.js';
import { deleteRun, getRun, listRuns, type RunFilter, type RunOwner } from './service.js';
import { EXISTING_RUN_CHOICES, submitRun } from './submit.js';

const tag = 'Runs';

const Report = restJson(
  'Report',
  'A version 2 report: one run of one machine at one order.',
  reportJsonSchema,
);

const RestRun = restObject<Run>('Run', 'One report from one machine at one order.', (t) => ({
  uuid: t.exposeString('uuid'),
  machine: t.string({
    description: MACHINE_NAME,
    resolve: async (run, _args, context) => (await machineOf(context, run)).name,
  }),
  order: t.field({
    type: TextMap,
    description: ORDER_FIELDS,
    resolve: async (run, _args, context) => (await orderOf(context, run)).fields,
  }),
  start_time: t.expose('startTime', { type: 'DateTime' }),
  end_time: t.expose('endTime', { type: 'DateTime' }),
  parameters: t.expose('parameters', { type: TextMap, description: 'Its other fields.' }),
}));

const RunPage = pageOf('Run', RestRun);

const Submission = restObject<Receipt & { url: string }>('Submission', 'A report that was stored.', (t) => ({
  success: t.boolean({ description: 'Always true.', resolve: () => true }),
  run_uuid: t.exposeString('runUuid'),
  result_url: t.exposeString('url', { description: "The run's path." }),
  warnings: t.exposeStringList('warnings', { description: 'What was left out of the report, and why.' }),
}));

const OnExistingRun = restEnum('OnExistingRun', EXISTING_RUN_CHOICES);
const OnMachineConflict = restEnum('OnMachineConflict', MACHINE_CONFLICT_CHOICES);

export function runArgs(arg: ArgBuilder): Args<'suite' | 'uuid', string> {
  return { ...suiteArg(arg), uuid: pathArg(arg, "The run's UUID.") };
}

/** The suite and the run that a path names. */
export async function runAt(context: Context, path: { suite: string; uuid: string }): Promise<[Suite, Run]> {
  const suite = await getSuite(context, path.suite);
  return [suite, await getRun(context, suite, path.uuid)];
}

function runListArgs(arg: ArgBuilder): OptionalArgs<'after' | 'before' | 'sort'> & PageArgRefs {
  return {
    after: arg({ type: 'DateTime', description: 'Only runs that started after this.' }),
    before: arg({ type: 'DateTime', description: 'Only runs that started before this.' }),
    sort: arg.string({
      description: '`submission` (the default), `start_time` or `order`, with `-` for descending.',
    }),
    ...pageArgs(arg),
  };
}

type RunListArgs = RunFilter & Partial<Record<'after' | 'before' | 'sort' | 'cursor', string | null>>;

function pageOfRuns(context: Context, owner: RunOwner, args: RunListArgs): Promise<RestPage<Run>> {
  const filter = { ...args, afterTime: args.after, beforeTime: args.before };
  return toPage(context, args, listRuns(context, owner, filter, args.sort));
}

builder.queryFields((t) => ({
  restListRuns: t.field({
    ...route('GET /:suite/runs', { service: listRuns, tag, summary: 'List runs' }),
    type: RunPage,
    args: {
      ...suiteArg(t.arg),
      machine: t.arg.string({ description: 'Only runs of this machine.' }),
      order: t.arg.string({ description: 'Only runs at the order with this value.' }),
      ...runListArgs(t.arg),
    },
    resolve: async (_root, args, context) =>
      pageOfRuns(context, { suiteId: (await getSuite(context, args.suite)).id }, args),
  }),
  restListMachineRuns: t.field({
    ...route('GET /:suite/machines/:name/runs', { service: listRuns, tag, summary: "List a machine's runs" }),
    type: RunPage,
    args: { ...suiteArg(t.arg), name: pathArg(t.arg, MACHINE_NAME), ...runListArgs(t.arg) },
    async resolve(_root, args, context) {
      const { id, suiteId } = await getMachine(context, await getSuite(context, args.suite), args.name);
      return pageOfRuns(context, { suiteId, machineId: id }, args);
    },
  }),
  restGetRun: t.field({
    ...route('GET /:suite/runs/:uuid', { service: getRun, tag, summary: 'Get a run' }),
    type: RestRun,
    args: runArgs(t.arg),
    resolve: async (_root, { suite, uuid }, context) => getRun(context, await getSuite(context, suite), uuid),
  }),
  restGetRunReport: t.field({
    ...route('GET /:suite/runs/:uuid/report', {
      service: exportRun,
      tag,
      summary: 'Get a run as a report that can be submitted again',
    }),
    type: Report,
    args: runArgs(t.arg),
    resolve: async (_root, args, context) => exportRun(context, ...(await runAt(context, args))),
  }),
}));

builder.mutationFields((t) => ({
  restSubmitRun: t.field({
    ...route('POST /:suite/runs', {
      service: submitRun,
      tag,
      summary: 'Submit a report',
      details: 'It is stored whole or not at all. Its machine, order and tests are made if they are new.',
      status: 201,
      refusals: [409],
      takesReport: true,
      leavesBodyUnread: true,
      headers: { idempotency_key: 'Idempotency-Key' },
    }),
    type: Submission,
    args: {
      ...suiteArg(t.arg),
      on_existing_run: t.arg({
        type: OnExistingRun,
        description: 'What to do if the machine has a run at this order; `reject` by default.',
      }),
      on_machine_conflict: t.arg({
        type: OnMachineConflict,
        description: "What to do if the report contradicts the machine's info; `reject` by default.",
      }),
      detect: t.arg.boolean({ description: 'False keeps this run from starting change detection.' }),
      idempotency_key: t.arg.string({
        description: 'A repeat with this key and report gets the first answer.',
      }),
      body: t.arg({ type: Report, required: true }),
    },
    async resolve(_root, args, context) {
      const receipt = await submitRun(context, args.suite, args.body, {
        onExistingRun: args.on_existing_run,
        onMachineConflict: args.on_machine_conflict,
        idempotencyKey: args.idempotency_key,
        detect: args.detect,
      });
      const url = pathTo(args.suite, 'runs', receipt.runUuid);
      context.responseHeaders.location = url;
      return { ...receipt, url };
    },
  }),
  restDeleteRun: t.field({
    ...route('DELETE /:suite/runs/:uuid', { service: deleteRun, tag, summary: 'Delete a run', status: 204 }),
    type: NO_CONTENT,
    args: runArgs(t.arg),
    resolve: (_root, { suite, uuid }, context) => deleteRun(context, suite, uuid),
  }),
}));
