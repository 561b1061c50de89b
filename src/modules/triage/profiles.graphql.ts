import { builder } from '../../api/builder.js';
import { COUNTER_INPUT, ProfileDifferenceType } from '../profiles/difference.graphql.js';
import { compareProfilesAround, RUNS_SEARCHED } from '../profiles/difference.js';
import { FieldChangeType } from './field-changes.graphql.js';

builder.objectField(FieldChangeType, 'profileDifference', (t) =>
  t.field({
    type: ProfileDifferenceType,
    nullable: true,
    description:
      "How the test's profile differs between the nearest runs on each side that have one. " +
      `Null if either side has none within ${RUNS_SEARCHED} runs.`,
    args: { counter: t.arg.string(COUNTER_INPUT) },
    resolve: (change, { counter }, context) => compareProfilesAround(context, change, counter),
  }),
);
