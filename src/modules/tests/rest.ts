import { builder } from '../../api/builder.js';
import type { Context } from '../../api/context.js';
import { pageArgs, pageOf, toPage } from '../../api/rest/page.js';
import { route } from '../../api/rest/route.js';
import { nameFilterArgs, pathArg, restJson, restObject, suiteArg } from '../../api/rest/types.js';
import { getSuite } from '../suites/service.js';
import { aliasesOf } from './names.js';
import { ABOUT_TEST, getTest, listTestNames, type Test } from './service.js';

const tag = 'Tests';
export const TEST_NAME = "The test's name, or an alias. Its slashes need not be encoded.";

const RestTest = restObject<Pick<Test, 'name'>>('Test', 'A benchmark.', (t) => ({
  name: t.exposeString('name'),
}));

const TestPage = pageOf('Test', RestTest);

// JSON, since an object type would add members to the answer for a plain test, which LNT's API gives as just its name.
export const TestDetail = restJson('TestDetail', 'A benchmark.', {
  type: 'object',
  required: ['name'],
  properties: {
    name: { type: 'string' },
    aliases: {
      type: 'array',
      items: { type: 'string' },
      description: `${ABOUT_TEST.aliases} Absent if it has none.`,
    },
    archived: { type: 'boolean', description: `${ABOUT_TEST.archived} Absent unless it is true.` },
  },
});

export async function detailOf(context: Context, test: Test): Promise<object> {
  const aliases = await aliasesOf(context, test);
  return {
    name: test.name,
    ...(aliases.length > 0 && { aliases }),
    ...(test.isArchived && { archived: true }),
  };
}

builder.queryFields((t) => ({
  restListTests: t.field({
    ...route('GET /:suite/tests', { service: listTestNames, tag, summary: 'List tests, by name' }),
    type: TestPage,
    args: {
      ...suiteArg(t.arg),
      ...nameFilterArgs(t.arg),
      machine: t.arg.string({ description: 'Only tests that have data on this machine.' }),
      metric: t.arg.string({ description: 'Only tests that have data for this metric.' }),
      archived: t.arg.boolean({ description: ABOUT_TEST.archivedFilter }),
      ...pageArgs(t.arg),
    },
    async resolve(_root, args, context) {
      const filter = { ...args, nameContains: args.name_contains, namePrefix: args.name_prefix };
      return toPage(context, args, listTestNames(context, await getSuite(context, args.suite), filter));
    },
  }),
  restGetTest: t.field({
    ...route('GET /:suite/tests/:name(.+)', { service: getTest, tag, summary: 'Get a test' }),
    type: TestDetail,
    args: { ...suiteArg(t.arg), name: pathArg(t.arg, TEST_NAME) },
    resolve: async (_root, { suite, name }, context) =>
      detailOf(context, await getTest(context, await getSuite(context, suite), name)),
  }),
}));
