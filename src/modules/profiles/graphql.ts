import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { RunType } from '../runs/graphql.js';
import { TestType } from '../tests/graphql.js';
import { loadTest } from '../tests/service.js';
import {
  findFunction,
  findProfile,
  functionsOf,
  type Instruction,
  listInstructions,
  type StoredFunction,
  type StoredProfile,
} from './service.js';

const InstructionType = builder.objectRef<Instruction>('Instruction').implement({
  description: 'One machine instruction in a profile.',
  fields: (t) => ({
    address: t.expose('address', { type: 'Address', description: 'Where it is in the program.' }),
    counters: t.expose('counters', {
      type: 'JSON',
      description: "Each counter, in percent of the function's.",
    }),
    text: t.exposeString('text', { description: 'Its disassembly.' }),
  }),
});

const InstructionConnection = connectionOf<Instruction>('Instruction', InstructionType);

const FunctionType = builder.objectRef<StoredFunction>('ProfileFunction').implement({
  description: 'One function in a profile.',
  fields: (t) => ({
    name: t.exposeString('name', { description: "The function's name." }),
    counters: t.expose('counters', {
      type: 'JSON',
      description: "Each counter, in percent of the profile's.",
    }),
    length: t.exposeInt('length', { description: 'How many instructions it has.' }),
    instructions: t.field({
      type: InstructionConnection,
      description: 'Its instructions, as the profile lists them.',
      extensions: { cost: 500 },
      args: connectionArgs(t.arg),
      resolve: (owner, args, context) => toConnection(context, args, listInstructions(context, owner)),
    }),
  }),
});

const FunctionConnection = connectionOf<StoredFunction>('ProfileFunction', FunctionType);

const ProfileType = builder.objectRef<StoredProfile>('Profile').implement({
  description: 'Where one test spent its time in one run.',
  fields: (t) => ({
    test: t.field({
      type: TestType,
      description: 'What was profiled.',
      resolve: ({ testId }, _args, context) => loadTest(context, testId),
    }),
    counters: t.expose('counters', {
      type: 'JSON',
      description: "Each counter's total, as a count of events.",
    }),
    disassemblyFormat: t.exposeString('disassemblyFormat', {
      description: '`raw` or `marked-up-disassembly`.',
    }),
    functions: t.field({
      type: FunctionConnection,
      description: 'Its functions, hottest first.',
      args: connectionArgs(t.arg),
      resolve: (profile, args, context) => toConnection(context, args, functionsOf(context, profile)),
    }),
    function: t.field({
      type: FunctionType,
      nullable: true,
      description: 'The function with this name, or null.',
      args: { name: t.arg.string({ required: true, description: "The function's name." }) },
      resolve: (profile, { name }, context) => findFunction(context, profile, name),
    }),
  }),
});

builder.prismaObjectField(RunType, 'profile', (t) =>
  t.field({
    type: ProfileType,
    nullable: true,
    description: "A test's profile in this run, or null.",
    args: { test: t.arg.string({ required: true, description: "The test's name." }) },
    resolve: (run, { test }, context) => findProfile(context, run, test),
  }),
);
