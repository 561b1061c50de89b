import { builder } from '../../api/builder.js';
import { clampLimit, describeLimit, PageCursors } from '../../api/rest/page.js';
import { pathTo, route } from '../../api/rest/route.js';
import {
  nameFilterArgs,
  pathArg,
  restInput,
  restJson,
  restObject,
  suiteArg,
  TextMap,
} from '../../api/rest/types.js';
import { getSuite } from '../suites/service.js';
import { createMachine, getMachine, infoOf, listMachines, type Machine, updateMachine } from './service.js';

const tag = 'Machines';
export const MACHINE_NAME = "The machine's name.";

export const RestMachine = restObject<Machine>('Machine', 'A configuration under test.', (t) => ({
  name: t.exposeString('name'),
  info: t.field({ type: TextMap, description: 'What its reports say about it.', resolve: infoOf }),
}));

const MachinePage = restObject<{ items: Machine[]; total: number }>(
  'MachinePage',
  'A page of machines.',
  (t) => ({
    items: t.expose('items', { type: [RestMachine] }),
    total: t.exposeInt('total', { description: 'How many machines match the filters.' }),
    cursor: t.field({
      type: PageCursors,
      description: 'Both are null; machines are paged by `offset`.',
      resolve: () => ({ next: null, previous: null }),
    }),
  }),
);

const MachineBody = restInput(
  'MachineBody',
  'A machine to make.',
  (t) => ({
    name: t.string({ required: true, description: 'At most 256 characters.' }),
    info: t.field({ type: TextMap }),
  }),
  { name: 'builder-1', info: { os: 'Debian 13' } },
);

const InfoPatch = restJson('InfoPatch', 'Strings to merge in. Null removes a key.', {
  type: 'object',
  additionalProperties: { type: 'string', nullable: true },
});

const MachinePatch = restInput(
  'MachinePatch',
  'What to change in a machine.',
  (t) => ({
    name: t.string({ description: 'The name that it is to have.' }),
    info: t.field({ type: InfoPatch }),
  }),
  { info: { os: 'Debian 13' } },
);

builder.queryFields((t) => ({
  restListMachines: t.field({
    ...route('GET /:suite/machines', { service: listMachines, tag, summary: 'List machines, by name' }),
    type: MachinePage,
    args: {
      ...suiteArg(t.arg),
      ...nameFilterArgs(t.arg),
      limit: t.arg.int({ description: describeLimit() }),
      offset: t.arg.int({ description: 'How many machines to skip.' }),
    },
    async resolve(_root, args, context) {
      const filter = { nameContains: args.name_contains, namePrefix: args.name_prefix };
      const list = await listMachines(context, await getSuite(context, args.suite), filter);
      const offset = Math.max(args.offset ?? 0, 0);
      const [items, total] = await Promise.all([
        list.readAtOffset(offset, clampLimit(args.limit)),
        list.count(),
      ]);
      return { items, total };
    },
  }),
  restGetMachine: t.field({
    ...route('GET /:suite/machines/:name', { service: getMachine, tag, summary: 'Get a machine' }),
    type: RestMachine,
    args: { ...suiteArg(t.arg), name: pathArg(t.arg, MACHINE_NAME) },
    resolve: async (_root, { suite, name }, context) =>
      getMachine(context, await getSuite(context, suite), name),
  }),
}));

builder.mutationFields((t) => ({
  restCreateMachine: t.field({
    ...route('POST /:suite/machines', {
      service: createMachine,
      tag,
      summary: 'Make a machine',
      details: 'Submitting a run makes its machine too.',
      status: 201,
      refusals: [409],
    }),
    type: RestMachine,
    args: { ...suiteArg(t.arg), body: t.arg({ type: MachineBody, required: true }) },
    async resolve(_root, { suite, body }, context) {
      const machine = await createMachine(context, suite, body);
      context.responseHeaders.location = pathTo(suite, 'machines', machine.name);
      return machine;
    },
  }),
  restUpdateMachine: t.field({
    ...route('PATCH /:suite/machines/:name', {
      service: updateMachine,
      tag,
      summary: 'Rename a machine or change its info',
      details: 'After a rename, `Location` has the new path.',
      refusals: [409],
    }),
    type: RestMachine,
    args: {
      ...suiteArg(t.arg),
      name: pathArg(t.arg, MACHINE_NAME),
      body: t.arg({ type: MachinePatch, required: true }),
    },
    async resolve(_root, { suite, name, body }, context) {
      const machine = await updateMachine(context, suite, name, body);
      if (machine.name !== name) context.responseHeaders.location = pathTo(suite, 'machines', machine.name);
      return machine;
    },
  }),
}));
