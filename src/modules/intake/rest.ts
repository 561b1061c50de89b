import { builder } from '../../api/builder.js';
import { pathTo, route } from '../../api/rest/route.js';
import { restEnum, restJson, restObject, suiteArg } from '../../api/rest/types.js';
import { reportJsonSchema } from '../../formats/report/json-schema.js';
import { MACHINE_CONFLICT_CHOICES } from '../machines/service.js';
import { exportRun } from './export.js';
import type { Receipt } from './receipts.js';
import { EXISTING_RUN_CHOICES, submitRun } from './service.js';
import { runArgs, runAt } from '../runs/rest.js';

const tag = 'Runs';

const Report = restJson(
  'Report',
  'A version 2 report: one run of one machine at one order.',
  reportJsonSchema,
);

const Submission = restObject<Receipt & { url: string }>('Submission', 'A report that was stored.', (t) => ({
  success: t.boolean({ description: 'Always true.', resolve: () => true }),
  run_uuid: t.exposeString('runUuid'),
  result_url: t.exposeString('url', { description: "The run's path." }),
  warnings: t.exposeStringList('warnings', { description: 'What was left out of the report, and why.' }),
}));

const OnExistingRun = restEnum('OnExistingRun', EXISTING_RUN_CHOICES);
const OnMachineConflict = restEnum('OnMachineConflict', MACHINE_CONFLICT_CHOICES);

builder.queryFields((t) => ({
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
      reportAt: [],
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
}));
