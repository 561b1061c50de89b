import { type ArgBuilder, type Args, builder, type OptionalArgs } from '../../api/builder.js';
import type { Context } from '../../api/context.js';
import { type PageArgRefs, pageArgs, pageOf, type RestPage, toPage } from '../../api/rest/page.js';
import { route } from '../../api/rest/route.js';
import { pathArg, restObject, suiteArg, TextMap } from '../../api/rest/types.js';
import { MACHINE_NAME } from '../machines/rest.js';
import { getMachine } from '../machines/service.js';
import { ABOUT } from '../orders/commit.js';
import { ORDER_FIELDS } from '../orders/rest.js';
import { getSuite } from '../suites/service.js';
import type { Suite } from '../suites/suite.js';
import { machineOf, orderOf, parametersOf, type Run } from './run.js';
import { getRun, listRuns, type RunFilter, type RunOwner } from './service.js';

const tag = 'Runs';

export const RestRun = restObject<Run>('Run', 'One report from one machine at one order.', (t) => ({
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
  parameters: t.field({
    type: TextMap,
    description: 'Its other fields.',
    resolve: (run, _args, context) => parametersOf(context, run),
  }),
}));

const RunPage = pageOf('Run', RestRun);

export function runArgs(arg: ArgBuilder): Args<'suite' | 'uuid', string> {
  return { ...suiteArg(arg), uuid: pathArg(arg, "The run's UUID.") };
}

/** The suite and the run that a path names. */
export async function runAt(context: Context, path: { suite: string; uuid: string }): Promise<[Suite, Run]> {
  const suite = await getSuite(context, path.suite);
  return [suite, await getRun(context, suite, path.uuid)];
}

function runListArgs(arg: ArgBuilder): OptionalArgs<'branch' | 'after' | 'before' | 'sort'> & PageArgRefs {
  return {
    branch: arg.string({ description: ABOUT.view }),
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
    ...route('GET /:suite/runs', { service: listRuns, tag, summary: 'List runs', refusals: [409] }),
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
}));
