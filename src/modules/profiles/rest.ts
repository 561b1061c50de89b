import { type ArgBuilder, type Args, builder } from '../../api/builder.js';
import type { Context } from '../../api/context.js';
import { route } from '../../api/rest/route.js';
import { pathArg, restJson, restObject } from '../../api/rest/types.js';
import { readAll } from '../../db/paging/list.js';
import { runArgs, runAt } from '../runs/rest.js';
import { getRun } from '../runs/service.js';
import { TEST_NAME } from '../tests/rest.js';
import { getTest } from '../tests/service.js';
import {
  compareProfiles,
  type FunctionChange,
  listFunctionChanges,
  type ProfileDifference,
} from './difference.js';
import {
  functionsOf,
  getFunction,
  getProfile,
  type Instruction,
  instructionsOf,
  type StoredFunction,
  type StoredProfile,
} from './service.js';

const tag = 'Profiles';
const PROFILE = '/:suite/runs/:uuid/tests/:test(.+)/profile';
const OF_THE_PROFILE = "In percent of the profile's.";

const Counters = restJson('Counters', 'Numbers by counter, such as `cycles`.', {
  type: 'object',
  additionalProperties: { type: 'number' },
});

const RestProfile = restObject<StoredProfile & { test: string }>('Profile', "A profile's totals.", (t) => ({
  test: t.exposeString('test'),
  counters: t.expose('counters', { type: Counters, description: 'Counts of events.' }),
}));

const RestFunction = restObject<StoredFunction>('ProfileFunction', 'One function in a profile.', (t) => ({
  name: t.exposeString('name'),
  counters: t.expose('counters', { type: Counters, description: OF_THE_PROFILE }),
  length: t.exposeInt('length', { description: 'How many instructions it has.' }),
}));

const FunctionList = restObject<StoredFunction[]>('ProfileFunctionList', "A profile's functions.", (t) => ({
  functions: t.field({
    type: [RestFunction],
    description: 'Hottest first.',
    resolve: (functions) => functions,
  }),
}));

const RestInstruction = restObject<Instruction>('Instruction', 'One machine instruction.', (t) => ({
  address: t.expose('address', { type: 'Address' }),
  counters: t.expose('counters', { type: Counters, description: "In percent of the function's." }),
  text: t.exposeString('text', { description: 'Its disassembly.' }),
}));

const FunctionDetail = restObject<StoredFunction & { format: string }>(
  'ProfileFunctionDetail',
  'A function and its instructions.',
  (t) => ({
    name: t.exposeString('name'),
    counters: t.expose('counters', { type: Counters, description: OF_THE_PROFILE }),
    disassembly_format: t.exposeString('format', { description: '`raw` or `marked-up-disassembly`.' }),
    instructions: t.field({
      type: [RestInstruction],
      resolve: (owner, _args, context) => instructionsOf(context, owner),
    }),
  }),
);

const RestFunctionChange = restObject<FunctionChange>(
  'FunctionChange',
  "One function's counts of events in two profiles. It has 0 in a profile that does not list it.",
  (t) => ({
    name: t.exposeString('name'),
    baseline: t.exposeFloat('baseline'),
    candidate: t.exposeFloat('candidate'),
    change: t.exposeFloat('change', { description: 'The candidate less the baseline.' }),
  }),
);

const RestDifference = restObject<ProfileDifference & { functions: FunctionChange[] }>(
  'ProfileDifference',
  "How one counter differs between a test's profiles in two runs.",
  (t) => ({
    counter: t.string({ resolve: ({ counter }) => counter ?? '' }),
    functions: t.expose('functions', { type: [RestFunctionChange], description: 'The largest rise first.' }),
  }),
);

function profileArgs(arg: ArgBuilder): Args<'suite' | 'uuid' | 'test', string> {
  return { ...runArgs(arg), test: pathArg(arg, TEST_NAME) };
}

async function profileAt(
  context: Context,
  path: Record<'suite' | 'uuid' | 'test', string>,
): Promise<StoredProfile> {
  const [suite, run] = await runAt(context, path);
  await getTest(context, suite, path.test);
  return getProfile(context, run, path.test);
}

builder.queryFields((t) => ({
  // First, or a function named `profile` would be taken for the end of a test's name.
  restGetProfileFunction: t.field({
    ...route(`GET ${PROFILE}/functions/:name(.+)`, {
      service: getProfile,
      tag,
      summary: "Get a function's instructions, with their counters",
    }),
    type: FunctionDetail,
    args: {
      ...profileArgs(t.arg),
      name: pathArg(t.arg, "The function's name. Its slashes need not be encoded."),
    },
    async resolve(_root, args, context) {
      const profile = await profileAt(context, args);
      return { ...(await getFunction(context, profile, args.name)), format: profile.disassemblyFormat };
    },
  }),
  restGetProfile: t.field({
    ...route(`GET ${PROFILE}`, {
      service: getProfile,
      tag,
      summary: "Get the counter totals of a test's profile",
    }),
    type: RestProfile,
    args: profileArgs(t.arg),
    resolve: async (_root, args, context) => ({ ...(await profileAt(context, args)), test: args.test }),
  }),
  restGetProfileDifference: t.field({
    ...route(`GET ${PROFILE}/diff`, {
      service: compareProfiles,
      tag,
      summary: "Compare a test's profile with that in another run, in counts of events",
      details: 'A counter is refused unless both profiles have its total.',
    }),
    type: RestDifference,
    args: {
      ...profileArgs(t.arg),
      baseline: t.arg.string({ required: true, description: 'The UUID of the run to compare with.' }),
      counter: t.arg.string({ description: 'By default `cycles`, or else the one with the largest total.' }),
    },
    async resolve(_root, args, context) {
      const [suite, run] = await runAt(context, args);
      const baseline = await getRun(context, suite, args.baseline);
      const difference = await compareProfiles(context, baseline, run, args.test, args.counter);
      return { ...difference, functions: await readAll(await listFunctionChanges(context, difference)) };
    },
  }),
  restListProfileFunctions: t.field({
    ...route(`GET ${PROFILE}/functions`, {
      service: getProfile,
      tag,
      summary: "List a profile's functions, hottest first",
    }),
    type: FunctionList,
    args: profileArgs(t.arg),
    resolve: async (_root, args, context) => readAll(functionsOf(context, await profileAt(context, args))),
  }),
}));
