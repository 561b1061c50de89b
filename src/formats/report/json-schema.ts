import { MAX_ANCESTORS } from './commit.js';

const anyValue = {
  description: 'Kept as text: a string as it is, anything else as its JSON. Null is left out.',
};
const time = { type: 'string', nullable: true, example: '2026-01-05T10:00:00Z' };
const value = [{ type: 'number' }, { type: 'string', nullable: true }];

const test = {
  type: 'object',
  description:
    "Results of one test. Every other key is one of the suite's metrics or an alias of one; " +
    '`id` and keys ending in `_id` are skipped. Listing a name again adds samples.',
  required: ['name'],
  properties: {
    name: { type: 'string', minLength: 1, maxLength: 2000, description: 'At most 2,000 bytes of UTF-8.' },
    profile: {
      type: 'string',
      nullable: true,
      description:
        'A profile in base64, which may be wrapped. In an entry with nothing else but a name, ' +
        'it also serves the tests called `NAME.test:…`.',
    },
  },
  additionalProperties: {
    description:
      'One value, or a list with an item for each sample. Real: a number. Status: a whole number, ' +
      '`PASS`, `FAIL` or `XFAIL`. Hash: a string. Null means not measured.',
    anyOf: [...value, { type: 'array', items: { anyOf: value } }],
  },
};

const text = (description: string): object => ({ type: 'string', nullable: true, description });

const commit = {
  type: 'object',
  description: "What is known of the run's order. Every member is optional.",
  properties: {
    branch: text("The branch that it is on. With none, or the suite's main branch, it is on the main line."),
    ancestors: {
      type: 'array',
      maxItems: MAX_ANCESTORS,
      items: { type: 'string' },
      description:
        "Order values, nearest first: the branch's own commits, its merge base, and then that one's history.",
    },
    subject: text('The first line of its message.'),
    author: text("Its author's name."),
    time: { ...time, description: 'When it was made, in ISO 8601.' },
  },
};

/** The report as an OpenAPI 3.0 schema. It documents; `readReport` decides. */
export const reportJsonSchema = {
  type: 'object',
  description: 'The results of one run of a suite, on one machine at one order.',
  required: ['format_version', 'machine', 'run', 'tests'],
  properties: {
    format_version: { type: 'string', enum: ['2'], description: 'The version of the report format.' },
    schema: { type: 'string', description: 'If given, the report is refused by any suite of another name.' },
    machine: {
      type: 'object',
      description: 'The configuration under test: its name, and any other facts about it.',
      required: ['name'],
      properties: {
        name: { type: 'string', minLength: 1, maxLength: 256, description: 'A new name creates a machine.' },
      },
      additionalProperties: anyValue,
    },
    run: {
      type: 'object',
      description:
        "Must hold each of the suite's order fields, as a string or a number. " +
        "Any other key becomes one of the run's parameters.",
      properties: {
        start_time: {
          ...time,
          description: 'ISO 8601, in UTC without a zone. Defaults to `end_time`, or now.',
        },
        end_time: {
          ...time,
          description: 'ISO 8601, in UTC without a zone. Defaults to `start_time`, or now.',
        },
        order_position: {
          type: 'integer',
          minimum: 0,
          maximum: Number.MAX_SAFE_INTEGER,
          nullable: true,
          description: 'Where the order belongs in history, such as a commit count.',
        },
      },
      additionalProperties: anyValue,
    },
    commit,
    tests: { type: 'array', description: 'An empty list records a build that failed.', items: test },
  },
  example: {
    format_version: '2',
    machine: { name: 'builder-1', hardware: 'x86_64', os: 'Debian 13' },
    run: { llvm_project_revision: '4821', start_time: '2026-03-02T08:15:00Z', compiler: 'clang 21' },
    tests: [
      { name: 'json/parse', execution_time: [0.412, 0.409, 0.415], execution_status: 'PASS', hash: '7be1' },
      { name: 'json/print', compile_time: 3.2, code_size: 18432 },
    ],
  },
};
