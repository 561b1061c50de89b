import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import type { Context } from '../../api/context.js';
import { enumOf } from '../../api/enum.js';
import { nodeByUuid } from '../../api/node.js';
import { sql } from '../../db/sql.js';
import type { MachineFieldDefinition } from '../../formats/suite/definition.js';
import { ABOUT_ADDING, addMetrics } from './add-metrics.js';
import { ABOUT, setGitSettings } from './git-settings.js';
import { createSuite, findSuite, listSuites, loadSuite, SUITE_COLUMNS, updateSuite } from './service.js';
import {
  definitionOf,
  machineFieldsOf,
  orderFieldsOf,
  runFieldsOf,
  type Suite,
  WITH_METRICS,
} from './suite.js';

const MetricKind = enumOf('MetricType', 'What kind of value a metric holds.', {
  Real: 'A measured number.',
  Status: 'A whole number, where 0 is a pass.',
  Hash: 'A string that identifies what was built.',
});

export const MetricType = builder.prismaObject('Metric', {
  description: 'Something that tests measure.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The name that reports and queries use.' }),
    type: t.expose('type', { type: MetricKind, description: 'What kind of value it holds.' }),
    displayName: t.exposeString('displayName', { description: 'The name to show people.' }),
    unit: t.exposeString('unit', { nullable: true, description: 'The unit of its values, if it has one.' }),
    unitAbbrev: t.exposeString('unitAbbrev', { nullable: true, description: 'The unit in short, as `s`.' }),
    biggerIsBetter: t.exposeBoolean('biggerIsBetter', { description: 'Whether a rise is an improvement.' }),
    ignoreSameHash: t.exposeBoolean('ignoreSameHash', {
      description: "Whether a change means nothing while the test's `hash` stays the same.",
    }),
    aliases: t.exposeStringList('aliases', { description: 'Other names that it is accepted under.' }),
    statusField: t.exposeString('statusField', {
      nullable: true,
      description: 'The name of the Status metric that says whether a sample passed, if any.',
    }),
    minChange: t.exposeFloat('minChange', {
      description: 'The smallest change that matters, as a fraction.',
    }),
    detect: t.exposeBoolean('detect', { description: 'Whether it is to be watched for changes.' }),
  }),
});

const FieldType = builder.objectRef<MachineFieldDefinition>('SuiteField').implement({
  description: 'A key that a suite declares for its runs or its machines.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The key in a report.' }),
    displayName: t.exposeString('display_name', { description: 'The name to show people.' }),
  }),
});

export const SuiteType = builder.prismaNode('Suite', {
  ...nodeByUuid(SUITE_COLUMNS, sql`suite`),
  include: WITH_METRICS,
  description: 'A set of metrics and fields, and all the results that are reported with them.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The name, which never changes.' }),
    mainBranch: t.exposeString('mainBranch', { nullable: true, description: ABOUT.mainBranch }),
    repository: t.exposeString('repository', { nullable: true, description: ABOUT.repository }),
    metrics: t.field({
      type: [MetricType],
      description: 'What its tests measure.',
      resolve: (suite) => suite.metrics,
    }),
    orderFields: t.field({
      type: [FieldType],
      description: 'The run fields that together identify an order.',
      resolve: orderFieldsOf,
    }),
    runFields: t.field({
      type: [FieldType],
      description: 'The declared keys of a run, order fields included.',
      resolve: runFieldsOf,
    }),
    machineFields: t.field({
      type: [FieldType],
      description: "The declared keys of a machine's info.",
      resolve: machineFieldsOf,
    }),
    definition: t.field({
      type: 'JSON',
      description: 'The suite definition with every default filled in, as `createSuite` takes it.',
      resolve: definitionOf,
    }),
  }),
});

/** The options of the `suite` relation that everything in a suite has. */
export const OWN_SUITE = {
  description: 'The suite that it belongs to.',
  resolve: (_query: unknown, row: { suiteId: number }, _args: unknown, context: Context): Promise<Suite> =>
    loadSuite(context, row.suiteId),
};

/** The options of the `suite` field that every mutation's input has. */
export const SUITE_INPUT = { required: true, description: "The suite's name." } as const;

const SuiteConnection = connectionOf<Suite>('Suite', SuiteType);

builder.queryFields((t) => ({
  suites: t.field({
    type: SuiteConnection,
    description: 'All suites, by name.',
    args: connectionArgs(t.arg),
    resolve: (_root, args, context) => toConnection(context, args, listSuites(context)),
  }),
  suite: t.field({
    type: SuiteType,
    nullable: true,
    description: 'The suite with this name, or null.',
    args: { name: t.arg.string(SUITE_INPUT) },
    resolve: (_root, { name }, context) => findSuite(context, name),
  }),
}));

const DEFINITION_INPUT = {
  type: 'JSON',
  required: true,
  description: 'A suite definition: `{name, metrics, run_fields, machine_fields}`, as in a suite file.',
} as const;

builder.relayMutationField(
  'createSuite',
  { description: 'A suite to make.', inputFields: (t) => ({ definition: t.field(DEFINITION_INPUT) }) },
  {
    description: withScope(createSuite, 'Makes a suite.'),
    resolve: (_root, { input }, context) => createSuite(context, input.definition),
  },
  {
    description: 'A new suite.',
    outputFields: (t) => ({
      suite: t.field({ type: SuiteType, description: 'The suite.', resolve: (suite) => suite }),
    }),
  },
);

builder.relayMutationField(
  'updateSuite',
  {
    description: 'A suite and its new definition.',
    inputFields: (t) => ({ suite: t.string(SUITE_INPUT), definition: t.field(DEFINITION_INPUT) }),
  },
  {
    description: withScope(
      updateSuite,
      "Replaces a suite's definition, unless that would drop or retype what holds data.",
    ),
    resolve: (_root, { input }, context) => updateSuite(context, input.suite, input.definition),
  },
  {
    description: 'A changed suite.',
    outputFields: (t) => ({
      suite: t.field({ type: SuiteType, description: 'The suite.', resolve: (suite) => suite }),
    }),
  },
);

builder.relayMutationField(
  'addMetrics',
  {
    description: 'A suite and metrics for it.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      metrics: t.field({ type: ['JSON'], required: true, description: 'Each as in a suite definition.' }),
    }),
  },
  {
    description: withScope(addMetrics, `Adds the metrics that a suite lacks. ${ABOUT_ADDING}`),
    resolve: (_root, { input }, context) => addMetrics(context, input.suite, input.metrics),
  },
  {
    description: 'A changed suite.',
    outputFields: (t) => ({
      suite: t.field({ type: SuiteType, description: 'The suite.', resolve: (suite) => suite }),
    }),
  },
);

builder.relayMutationField(
  'setGitSettings',
  {
    description: `A suite and its git settings. ${ABOUT.changes}`,
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      mainBranch: t.string({ description: ABOUT.mainBranch }),
      repository: t.string({ description: ABOUT.repository }),
    }),
  },
  {
    description: withScope(setGitSettings, "Sets a suite's main branch and repository."),
    resolve: (_root, { input }, context) => setGitSettings(context, input.suite, input),
  },
  {
    description: 'A changed suite.',
    outputFields: (t) => ({
      suite: t.field({ type: SuiteType, description: 'The suite.', resolve: (suite) => suite }),
    }),
  },
);
