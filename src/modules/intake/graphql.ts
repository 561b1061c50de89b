import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import { enumOf } from '../../api/enum.js';
import { MACHINE_CONFLICT_CHOICES } from '../machines/service.js';
import { SUITE_INPUT } from '../suites/graphql.js';
import { loadSuite } from '../suites/service.js';
import { exportRun } from './export.js';
import { findRun, noSuchRun } from '../runs/service.js';
import { EXISTING_RUN_CHOICES, submitRun } from './service.js';
import { RunType } from '../runs/graphql.js';

builder.prismaObjectFields(RunType, (t) => ({
  report: t.field({
    type: 'JSON',
    description: 'The run as a version 2 report, which can be submitted again.',
    extensions: { cost: 10_000 },
    resolve: async (run, _args, context) => exportRun(context, await loadSuite(context, run.suiteId), run),
  }),
}));

const OnExistingRun = enumOf(
  'OnExistingRun',
  'What to do if the machine has a run at the order.',
  EXISTING_RUN_CHOICES,
);

const OnMachineConflict = enumOf(
  'OnMachineConflict',
  "What to do if a report contradicts the machine's info. New keys are always added.",
  MACHINE_CONFLICT_CHOICES,
);

builder.relayMutationField(
  'submitRun',
  {
    description: 'A report to store.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      report: t.field({
        type: 'JSON',
        required: true,
        description: 'A version 2 report. Pass it as a variable.',
      }),
      onExistingRun: t.field({ type: OnExistingRun, description: 'REJECT by default.' }),
      onMachineConflict: t.field({ type: OnMachineConflict, description: 'REJECT by default.' }),
      detect: t.boolean({ description: 'False keeps this run from starting change detection.' }),
      idempotencyKey: t.string({ description: 'A repeat with this key and report gets the first answer.' }),
    }),
  },
  {
    description: withScope(
      submitRun,
      'Stores a report whole, making its machine, order and tests if they are new.',
    ),
    resolve: (_root, { input }, context) => submitRun(context, input.suite, input.report, input),
  },
  {
    description: 'A stored run.',
    outputFields: (t) => ({
      run: t.field({
        type: RunType,
        description: 'The run.',
        resolve: async ({ suite, runUuid }, _args, context) =>
          (await findRun(context, suite, runUuid)) ?? noSuchRun(suite, runUuid),
      }),
      warnings: t.exposeStringList('warnings', { description: 'What was left out of the report, and why.' }),
    }),
  },
);
