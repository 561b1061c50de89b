import { z } from 'zod';
import { RegressionState } from '../../../db/generated/enums.js';
import * as triage from '../../../modules/triage/actions.js';
import { ABOUT_REGRESSION as ABOUT, STATES } from '../../../modules/triage/regressions.js';
import { describeEntry, describeRegression } from '../describe.js';
import { REGRESSION, tool } from '../tool.js';

const clearable = (description: string): z.ZodOptional<z.ZodString> =>
  z.string().optional().describe(`${description} An empty string clears it.`);

export const addNote = tool({
  name: 'add_note',
  description: "Records a finding in a regression's history, under the key's name. Needs the `triage` scope.",
  input: { ...REGRESSION, text: z.string().describe('The note, as plain text.') },
  annotations: { readOnlyHint: false, destructiveHint: false },
  answer: async ({ context }, { suite, uuid, text }) =>
    describeEntry((await triage.addNote(context, suite, uuid, text)).note),
});

export const updateRegression = tool({
  name: 'update_regression',
  description:
    'Assigns a regression, names its culprit, or changes its state, bug or title. What is left out stays as it is, ' +
    'and the history keeps the old values. Needs the `triage` scope.',
  input: {
    ...REGRESSION,
    state: z
      .enum(RegressionState)
      .optional()
      .describe(
        Object.entries(STATES)
          .map(([state, meaning]) => `${state}: ${meaning}`)
          .join(' '),
      ),
    assignee: clearable(ABOUT.assignee),
    culprit: clearable(ABOUT.culprit),
    bug: clearable(ABOUT.bug),
    title: z.string().optional(),
  },
  annotations: { readOnlyHint: false, idempotentHint: true },
  answer: async ({ context }, { suite, uuid, ...details }) =>
    describeRegression(await triage.updateRegression(context, suite, uuid, details)),
});
