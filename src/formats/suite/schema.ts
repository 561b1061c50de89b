import { z } from 'zod';

const MAX_NAME_LENGTH = 64;

// Each message completes "expected …".
const boundedName = z.string().min(1).max(MAX_NAME_LENGTH, `at most ${MAX_NAME_LENGTH} characters`);
const label = z.string().max(256, 'at most 256 characters');
const key = boundedName.refine(
  (name) => /^[\p{L}\p{N}]/u.test(name) && !/\p{Cc}/u.test(name) && name === name.trim(),
  'a name that starts with a letter or digit, with no control character and no space at the end',
);

const displayName = label.describe('What pages call it. By default, its name.');
const statusField = z
  .string()
  .nullable()
  .describe(
    'The Status metric that says whether a value is good, or null for none. ' +
      'By default, the one whose name starts with the same word.',
  );

const metric = z.strictObject({
  name: key.describe('The key that holds its values in a report.'),
  type: z
    .enum(['Real', 'Status', 'Hash'])
    .default('Real')
    .describe('A measurement, a pass or fail code, or text.'),
  display_name: displayName.nullish(),
  unit: label.nullable().default(null).describe('The unit in full, such as `seconds`.'),
  unit_abbrev: label.nullable().default(null).describe('The unit in short, such as `s`.'),
  bigger_is_better: z.boolean().default(false).describe('Whether a rise is an improvement.'),
  ignore_same_hash: z
    .boolean()
    .default(false)
    .describe("Whether to disregard a change while the test's `hash` has not changed."),
  aliases: z
    .array(key)
    .max(20, 'at most 20 aliases')
    .default([])
    .describe('Other keys that results may use.'),
  status_field: statusField.optional(),
  min_change: z
    .number()
    .min(0, 'a fraction that is not negative')
    .default(0.01)
    .describe('The smallest change to report, as a fraction: 0.05 is 5%.'),
  detect: z.boolean().default(true).describe('Whether to look for changes in this metric.'),
});

const runField = z.strictObject({
  name: key.describe("Its key in a report's `run`."),
  display_name: displayName.nullish(),
  order: z.boolean().default(false).describe('Whether it identifies the revision under test.'),
  sort: z
    .enum(['value', 'arrival'])
    .default('value')
    .describe('For an order field: sort by the numbers in its values, or as they first arrive.'),
});

const machineField = z.strictObject({
  name: key.describe("Its key in a report's `machine`."),
  display_name: displayName.nullish(),
});

function listOf<Item extends z.ZodType>(item: Item, description: string): z.ZodArray<Item> {
  return z.array(item).max(1000, 'at most 1,000 items').describe(description);
}

const METRICS = 'What the suite measures.';
const RUN_FIELDS = 'Keys of a run. One to five of them must be order fields.';
const MACHINE_FIELDS = 'Keys that describe a machine.';

function isWebAddress(text: string): boolean {
  if (!/^https?:\/\/[^\s?#\p{Cc}]+$/u.test(text) || !URL.canParse(text)) return false;
  const { username, password } = new URL(text);
  return username + password === '';
}

const gitSettings = z.strictObject({
  main_branch: label
    .regex(/^[^\s\p{Cc}]+$/u, "a branch's name, with no spaces")
    .nullable()
    .default(null)
    .describe('The git branch whose commits are the main line. `lntq ci` needs it.'),
  repository: z
    .string()
    .max(1000, 'at most 1,000 characters')
    .refine(
      isWebAddress,
      'a web address such as https://github.com/owner/name, with no login, query or fragment',
    )
    .nullable()
    .default(null)
    .describe(
      "The repository's web address on GitHub, GitLab or Gitea, from which links to commits are made.",
    ),
});

/** A definition as people write it. A list may be null, as a YAML key with nothing under it is. */
export const writtenSuite = z
  .strictObject({
    format_version: z.enum(['2']).describe('The version of the definition format.'),
    name: boundedName
      .regex(/^[A-Za-z][A-Za-z0-9_]*$/, 'a letter followed by letters, digits and underscores')
      .describe('Names the suite in URLs. `admin` and `openapi` are taken.'),
    ...gitSettings.shape,
    metrics: listOf(metric, METRICS).nullish(),
    run_fields: listOf(runField, RUN_FIELDS).nullish(),
    machine_fields: listOf(machineField, MACHINE_FIELDS).nullish(),
  })
  .describe("A suite's metrics and fields.");

/** A definition with every default filled in. */
export const completeSuite = writtenSuite
  .extend({
    metrics: listOf(metric.extend({ display_name: displayName, status_field: statusField }), METRICS),
    run_fields: listOf(runField.extend({ display_name: displayName }), RUN_FIELDS),
    machine_fields: listOf(machineField.extend({ display_name: displayName }), MACHINE_FIELDS),
  })
  .describe("A suite's metrics and fields, with every default filled in.");

export type WrittenSuite = z.output<typeof writtenSuite>;
