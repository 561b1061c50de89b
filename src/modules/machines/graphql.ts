import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, nameFilterArgs, toConnection } from '../../api/connection.js';
import { nodeByUuid } from '../../api/node.js';
import { sql } from '../../db/sql.js';
import { OWN_SUITE, SUITE_INPUT, SuiteType } from '../suites/graphql.js';
import {
  createMachine,
  findMachine,
  infoOf,
  listMachines,
  type Machine,
  MACHINE_COLUMNS,
  updateMachine,
} from './service.js';

export const NAME_INPUT = { required: true, description: "The machine's name." } as const;

export const MachineType = builder.prismaNode('Machine', {
  ...nodeByUuid(MACHINE_COLUMNS, sql`machine`),
  description: 'A configuration under test: some hardware, a compiler and its flags, say.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The name, unique in the suite.' }),
    info: t.field({
      type: 'JSON',
      description: 'What its reports say about it, as strings by key.',
      resolve: infoOf,
    }),
    suite: t.relation('suite', OWN_SUITE),
  }),
});

const MachineConnection = connectionOf<Machine>('Machine', MachineType);

builder.prismaObjectFields(SuiteType, (t) => ({
  machines: t.field({
    type: MachineConnection,
    description: 'Its machines, by name.',
    args: { ...nameFilterArgs(t.arg), ...connectionArgs(t.arg) },
    resolve: (suite, args, context) => toConnection(context, args, listMachines(context, suite, args)),
  }),
  machine: t.field({
    type: MachineType,
    nullable: true,
    description: 'The machine with this name, or null.',
    args: { name: t.arg.string(NAME_INPUT) },
    resolve: (suite, { name }, context) => findMachine(context, suite, name),
  }),
}));

builder.relayMutationField(
  'createMachine',
  {
    description: 'A machine to make.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      name: t.string(NAME_INPUT),
      info: t.field({ type: 'JSON', description: 'Strings by key.' }),
    }),
  },
  {
    description: withScope(createMachine, 'Makes a machine ahead of its first run.'),
    resolve: (_root, { input }, context) => createMachine(context, input.suite, input),
  },
  {
    description: 'A new machine.',
    outputFields: (t) => ({
      machine: t.field({ type: MachineType, description: 'The machine.', resolve: (machine) => machine }),
    }),
  },
);

builder.relayMutationField(
  'updateMachine',
  {
    description: 'A machine and what to change in it.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      name: t.string(NAME_INPUT),
      newName: t.string({ description: 'The name that it is to have.' }),
      info: t.field({ type: 'JSON', description: 'Strings to merge into its info. Null removes a key.' }),
    }),
  },
  {
    description: withScope(updateMachine, 'Renames a machine or changes its info.'),
    resolve: (_root, { input: { suite, name, newName, info } }, context) =>
      updateMachine(context, suite, name, { name: newName, info }),
  },
  {
    description: 'A changed machine.',
    outputFields: (t) => ({
      machine: t.field({ type: MachineType, description: 'The machine.', resolve: (machine) => machine }),
    }),
  },
);
