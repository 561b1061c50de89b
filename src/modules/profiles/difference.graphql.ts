import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { RunType } from '../runs/graphql.js';
import { getRun } from '../runs/service.js';
import { loadSuite } from '../suites/service.js';
import {
  compareProfiles,
  type FunctionChange,
  listFunctionChanges,
  type ProfileDifference,
  totalOf,
} from './difference.js';

export const COUNTER_INPUT = {
  description: 'The counter to compare. By default `cycles`, or else the one with the largest total.',
};

const FunctionChangeType = builder.objectRef<FunctionChange>('FunctionChange').implement({
  description:
    "One function's counts of events in two profiles. It has 0 in a profile that does not list it.",
  fields: (t) => ({
    name: t.exposeString('name', { description: "The function's name." }),
    baseline: t.exposeFloat('baseline', { description: 'Its count in the baseline.' }),
    candidate: t.exposeFloat('candidate', { description: 'Its count in the candidate.' }),
    change: t.exposeFloat('change', { description: 'The candidate less the baseline.' }),
  }),
});

const FunctionChangeConnection = connectionOf<FunctionChange>('FunctionChange', FunctionChangeType);

export const ProfileDifferenceType = builder.objectRef<ProfileDifference>('ProfileDifference').implement({
  description: "How one counter differs between a test's profiles in two runs, in counts of events.",
  fields: (t) => ({
    baseline: t.field({
      type: RunType,
      description: 'The run that is compared with.',
      resolve: ({ baseline }) => baseline.run,
    }),
    candidate: t.field({
      type: RunType,
      description: 'The run that is compared.',
      resolve: ({ candidate }) => candidate.run,
    }),
    counters: t.exposeStringList('counters', {
      description: 'The counters that can be compared, since both profiles have their totals.',
    }),
    counter: t.exposeString('counter', {
      nullable: true,
      description: 'The counter that is compared; null if none can be.',
    }),
    baselineTotal: t.float({
      nullable: true,
      description: "The baseline's total, which also covers code that is in no listed function.",
      resolve: ({ baseline, counter }) => totalOf(baseline, counter),
    }),
    candidateTotal: t.float({
      nullable: true,
      description: "The candidate's total.",
      resolve: ({ candidate, counter }) => totalOf(candidate, counter),
    }),
    functions: t.field({
      type: FunctionChangeConnection,
      nullable: true,
      description: 'The functions, the largest rise first; null if no counter can be compared.',
      args: connectionArgs(t.arg),
      resolve: (difference, args, context) =>
        difference.counter === null
          ? null
          : toConnection(context, args, listFunctionChanges(context, difference)),
    }),
  }),
});

builder.prismaObjectField(RunType, 'profileDifference', (t) =>
  t.field({
    type: ProfileDifferenceType,
    nullable: true,
    description: "How a test's profile differs from that in another run. It is an error if either has none.",
    args: {
      test: t.arg.string({ required: true, description: "The test's name." }),
      baseline: t.arg.string({ required: true, description: 'The UUID of the run to compare with.' }),
      counter: t.arg.string(COUNTER_INPUT),
    },
    async resolve(run, { test, baseline, counter }, context) {
      const before = await getRun(context, await loadSuite(context, run.suiteId), baseline);
      return compareProfiles(context, before, run, test, counter);
    },
  }),
);
