import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, nameFilterArgs, toConnection } from '../../api/connection.js';
import { nodeByUuid } from '../../api/node.js';
import { sql } from '../../db/sql.js';
import { OWN_SUITE, SuiteType } from '../suites/graphql.js';
import { aliasesOf } from './names.js';
import { ABOUT_TEST, findTest, listTests, type Test, TEST_COLUMNS } from './service.js';

export const TEST_NAME_INPUT = { required: true, description: "The test's name, or an alias." } as const;

export const TestType = builder.prismaNode('Test', {
  ...nodeByUuid(TEST_COLUMNS, sql`test`),
  description: 'A benchmark. It comes into being with the first report that names it.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The name, unique in the suite.' }),
    aliases: t.stringList({
      description: ABOUT_TEST.aliases,
      resolve: (test, _args, context) => aliasesOf(context, test),
    }),
    isArchived: t.exposeBoolean('isArchived', { description: ABOUT_TEST.archived }),
    suite: t.relation('suite', OWN_SUITE),
  }),
});

const TestConnection = connectionOf<Test>('Test', TestType);

builder.prismaObjectFields(SuiteType, (t) => ({
  tests: t.field({
    type: TestConnection,
    description: 'Its tests, by name.',
    args: {
      ...nameFilterArgs(t.arg),
      machine: t.arg.string({ description: 'Only tests that have data on the machine with this name.' }),
      metric: t.arg.string({ description: 'Only tests that have data for the metric with this name.' }),
      archived: t.arg.boolean({ description: ABOUT_TEST.archivedFilter }),
      ...connectionArgs(t.arg),
    },
    resolve: (suite, args, context) => toConnection(context, args, listTests(context, suite, args)),
  }),
  test: t.field({
    type: TestType,
    nullable: true,
    description: 'The test with this name, or null.',
    args: { name: t.arg.string(TEST_NAME_INPUT) },
    resolve: (suite, { name }, context) => findTest(context, suite, name),
  }),
}));
