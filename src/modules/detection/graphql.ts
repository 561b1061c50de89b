import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import { enumOf } from '../../api/enum.js';
import type { Method } from '../../stats/detect/changes.js';
import { SUITE_INPUT, SuiteType } from '../suites/graphql.js';
import type { Evidence } from '../triage/field-change.js';
import { FieldChangeType } from '../triage/field-changes.graphql.js';
import {
  analyseAgain,
  analyseSkippedRuns,
  analysisOf,
  type AnalysisStatus,
  LAST_ERROR,
  PENDING,
  SKIPPED,
} from './service.js';

const MethodEnum = enumOf<Method>('DetectionMethod', 'What a change was found by.', {
  first_change: 'The series had only ever had one value.',
  far_step: 'Three or more values in a row lie far outside the noise.',
  rank_test: 'The values after it rank above or below those before.',
  drift: 'The series moved slowly, over many orders.',
});

const EvidenceType = builder.objectRef<Evidence>('Evidence').implement({
  description: 'Why a field change was raised, as of when its orders or values last changed.',
  fields: (t) => ({
    method: t.expose('method', { type: MethodEnum, description: 'What it was found by.' }),
    version: t.exposeInt('version', { description: "The detector's version." }),
    pointsBefore: t.exposeInt('pointsBefore', { description: 'How many orders were at the old level.' }),
    pointsAfter: t.exposeInt('pointsAfter', { description: 'How many orders were at the new level.' }),
    confidence: t.float({
      description: 'From 0 to 1: one less the chance that noise would look so at this place.',
      resolve: ({ pValue }) => 1 - pValue,
    }),
    isAdjusted: t.boolean({
      description:
        "Whether the runners' speed and kind were taken out to find it. Its old value is then as measured, and its new value is what that comes to on the same runners.",
      resolve: ({ isAdjusted }) => isAdjusted ?? false,
    }),
    noise: t.exposeFloat('noise', {
      description: "The standard deviation of the series' noise, in the metric's unit.",
    }),
  }),
});

builder.objectField(FieldChangeType, 'evidence', (t) =>
  t.field({
    type: EvidenceType,
    nullable: true,
    description: 'Why the detector raised it; null if a person recorded it.',
    resolve: ({ evidence }) => evidence as Evidence | null,
  }),
);

const StatusType = builder.objectRef<AnalysisStatus>('AnalysisStatus').implement({
  description: 'How far change detection has got.',
  fields: (t) => ({
    pending: t.exposeInt('pending', { description: PENDING }),
    lastError: t.exposeString('lastError', { nullable: true, description: LAST_ERROR }),
  }),
});

builder.prismaObjectFields(SuiteType, (t) => ({
  analysis: t.field({
    type: StatusType,
    description: 'Whether change detection has caught up.',
    resolve: (suite, _args, context) => analysisOf(context, suite),
  }),
}));

builder.relayMutationField(
  'analyseAgain',
  { description: 'A suite to examine.', inputFields: (t) => ({ suite: t.string(SUITE_INPUT) }) },
  {
    description: withScope(analyseAgain, "Queues all of a suite's history for change detection."),
    resolve: (_root, { input }, context) => analyseAgain(context, input.suite),
  },
  {
    description: 'A suite whose history is queued.',
    outputFields: (t) => ({
      suite: t.field({ type: SuiteType, description: 'The suite.', resolve: (suite) => suite }),
    }),
  },
);

builder.relayMutationField(
  'analyseSkippedRuns',
  {
    description: 'A machine to examine.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      machine: t.string({ required: true, description: "The machine's name." }),
    }),
  },
  {
    description: withScope(analyseSkippedRuns, SKIPPED),
    resolve: (_root, { input }, context) => analyseSkippedRuns(context, input.suite, input.machine),
  },
  {
    description: 'A suite in which those runs are queued.',
    outputFields: (t) => ({
      suite: t.field({ type: SuiteType, description: 'The suite.', resolve: (suite) => suite }),
    }),
  },
);
