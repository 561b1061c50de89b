import { builder } from '../../api/builder.js';
import { pageArgs, pageOf, toPage } from '../../api/rest/page.js';
import { route } from '../../api/rest/route.js';
import { nameFilterArgs, pathArg, restObject, suiteArg } from '../../api/rest/types.js';
import { getSuite } from '../suites/service.js';
import { getTest, listTestNames, type Test } from './service.js';

const tag = 'Tests';
export const TEST_NAME = "The test's name. Its slashes need not be encoded.";

const RestTest = restObject<Pick<Test, 'name'>>('Test', 'A benchmark.', (t) => ({
  name: t.exposeString('name'),
}));

const TestPage = pageOf('Test', RestTest);

builder.queryFields((t) => ({
  restListTests: t.field({
    ...route('GET /:suite/tests', { service: listTestNames, tag, summary: 'List tests, by name' }),
    type: TestPage,
    args: {
      ...suiteArg(t.arg),
      ...nameFilterArgs(t.arg),
      machine: t.arg.string({ description: 'Only tests that have data on this machine.' }),
      metric: t.arg.string({ description: 'Only tests that have data for this metric.' }),
      ...pageArgs(t.arg),
    },
    async resolve(_root, args, context) {
      const filter = { ...args, nameContains: args.name_contains, namePrefix: args.name_prefix };
      return toPage(context, args, listTestNames(context, await getSuite(context, args.suite), filter));
    },
  }),
  restGetTest: t.field({
    ...route('GET /:suite/tests/:name(.+)', { service: getTest, tag, summary: 'Get a test' }),
    type: RestTest,
    args: { ...suiteArg(t.arg), name: pathArg(t.arg, TEST_NAME) },
    resolve: async (_root, { suite, name }, context) =>
      getTest(context, await getSuite(context, suite), name),
  }),
}));
