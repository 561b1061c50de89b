import { builder } from '../../api/builder.js';
import { invalid } from '../../api/errors.js';
import { listOf } from '../../api/rest/page.js';
import { pathTo, route } from '../../api/rest/route.js';
import { pathArg, restInput, restJson, restObject } from '../../api/rest/types.js';
import { metricsJsonSchema, suiteDefinitionJsonSchema } from '../../formats/suite/definition.js';
import { isJsonObject } from '../../formats/syntax/json/read.js';
import { ABOUT_ADDING, addMetrics } from './add-metrics.js';
import { ABOUT, setGitSettings } from './git-settings.js';
import { allSuites, createSuite, getSuite, updateSuite } from './service.js';
import { definitionOf, type Suite } from './suite.js';

const tag = 'Suites';
export const SUITE_NAME = "The suite's name.";

const Definition = restJson(
  'SuiteDefinition',
  "A suite's metrics and fields.",
  suiteDefinitionJsonSchema('input'),
);

const FullDefinition = restJson(
  'FullSuiteDefinition',
  'A suite definition with every default filled in. It can be posted again as it is.',
  suiteDefinitionJsonSchema('output'),
);

const NewMetrics = restJson('NewMetrics', 'Metrics, as a suite definition has them.', metricsJsonSchema());

const GitSettings = restInput(
  'GitSettings',
  `A suite's git settings. ${ABOUT.changes}`,
  (t) => ({
    main_branch: t.string({ description: ABOUT.mainBranch }),
    repository: t.string({ description: ABOUT.repository }),
  }),
  { main_branch: 'main', repository: 'https://github.com/llvm/llvm-project' },
);

const SuiteLinks = restObject<Suite>('SuiteLinks', "The paths of a suite's lists.", (t) =>
  Object.fromEntries(
    ['machines', 'orders', 'runs', 'tests', 'regressions', 'field_changes', 'query'].map((list) => [
      list,
      t.string({ resolve: ({ name }) => pathTo(name, list.replace('_', '-')) }),
    ]),
  ),
);

const RestSuite = restObject<Suite>('Suite', 'A set of metrics and fields.', (t) => ({
  name: t.exposeString('name'),
  schema: t.field({ type: FullDefinition, resolve: definitionOf }),
  links: t.field({ type: SuiteLinks, resolve: (suite) => suite }),
}));

const SuiteEntry = restObject<Suite>('SuiteEntry', 'A suite, and where its data is.', (t) => ({
  name: t.exposeString('name'),
  links: t.field({ type: SuiteLinks, resolve: (suite) => suite }),
}));

const ServerLinks = restObject<object>('ServerLinks', 'The paths that belong to no suite.', (t) => ({
  openapi: t.string({ resolve: () => pathTo('openapi', 'openapi.json') }),
  swagger_ui: t.string({ resolve: () => pathTo('openapi', 'swagger-ui') }),
  test_suites: t.string({ resolve: () => pathTo('test-suites') }),
  graphql: t.string({ resolve: () => '/graphql' }),
}));

const Discovery = restObject<Suite[]>('Discovery', 'What this server has.', (t) => ({
  test_suites: t.field({ type: [SuiteEntry], resolve: (suites) => suites }),
  links: t.field({ type: ServerLinks, resolve: () => ({}) }),
}));

const SuiteList = listOf('Suite', RestSuite);

builder.queryFields((t) => ({
  restDiscover: t.field({
    ...route('GET /', { service: allSuites, tag, summary: 'Find the suites and their paths' }),
    type: Discovery,
    resolve: (_root, _args, context) => allSuites(context),
  }),
  restListSuites: t.field({
    ...route('GET /test-suites', {
      service: allSuites,
      tag,
      summary: 'List the suites, with their definitions',
    }),
    type: SuiteList,
    resolve: (_root, _args, context) => allSuites(context),
  }),
  restGetSuite: t.field({
    ...route('GET /test-suites/:name', { service: getSuite, tag, summary: "Get a suite's definition" }),
    type: RestSuite,
    args: { name: pathArg(t.arg, SUITE_NAME) },
    resolve: (_root, { name }, context) => getSuite(context, name),
  }),
}));

builder.mutationFields((t) => ({
  restCreateSuite: t.field({
    ...route('POST /test-suites', {
      service: createSuite,
      tag,
      summary: 'Make a suite',
      status: 201,
      refusals: [409, 422],
    }),
    type: RestSuite,
    args: { body: t.arg({ type: Definition, required: true }) },
    async resolve(_root, { body }, context) {
      const suite = await createSuite(context, body);
      context.responseHeaders.location = pathTo('test-suites', suite.name);
      return suite;
    },
  }),
  restUpdateSuite: t.field({
    ...route('PUT /test-suites/:name', {
      service: updateSuite,
      tag,
      summary: "Replace a suite's definition",
      details: 'A definition that would drop or retype what holds data is a conflict.',
      refusals: [409, 422],
    }),
    type: RestSuite,
    args: { name: pathArg(t.arg, SUITE_NAME), body: t.arg({ type: Definition, required: true }) },
    resolve: (_root, { name, body }, context) => updateSuite(context, name, body),
  }),
  restAddMetrics: t.field({
    ...route('POST /test-suites/:name/metrics', {
      service: addMetrics,
      tag,
      summary: 'Add the metrics that a suite lacks',
      details: ABOUT_ADDING,
      refusals: [422],
    }),
    type: RestSuite,
    args: { name: pathArg(t.arg, SUITE_NAME), body: t.arg({ type: NewMetrics, required: true }) },
    resolve(_root, { name, body }, context) {
      if (!isJsonObject(body) || Object.keys(body).join() !== 'metrics')
        throw invalid("The body must be an object with only the key 'metrics'");
      return addMetrics(context, name, body.metrics);
    },
  }),
  restSetGitSettings: t.field({
    ...route('PATCH /test-suites/:name', {
      service: setGitSettings,
      tag,
      summary: "Set a suite's main branch and repository",
    }),
    type: RestSuite,
    args: { name: pathArg(t.arg, SUITE_NAME), body: t.arg({ type: GitSettings, required: true }) },
    resolve: (_root, { name, body }, context) =>
      setGitSettings(context, name, { mainBranch: body.main_branch, repository: body.repository }),
  }),
}));
