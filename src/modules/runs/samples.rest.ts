import { builder } from '../../api/builder.js';
import { listOf, pageArgs, pageOf, toPage } from '../../api/rest/page.js';
import { route } from '../../api/rest/route.js';
import { pathArg, restJson, restObject } from '../../api/rest/types.js';
import { TEST_NAME } from '../tests/rest.js';
import { runArgs, runAt } from './rest.js';
import { hasProfile, listSamples, metricsOf, type Sample, samplesOfTest } from './samples.js';

const tag = 'Samples';

const MetricValues = restJson('MetricValues', 'Values by metric name. What was not measured is left out.', {
  type: 'object',
  additionalProperties: { $ref: '#/components/schemas/MetricValue' },
});

const RestSample = restObject<Sample>('Sample', 'One repetition of one test in a run.', (t) => ({
  test: t.string({ description: "The test's name.", resolve: ({ test }) => test.name }),
  has_profile: t.boolean({
    description: 'Whether the test has a profile in this run.',
    resolve: hasProfile,
  }),
  metrics: t.field({ type: MetricValues, resolve: metricsOf }),
}));

const SamplePage = pageOf('Sample', RestSample);
const SampleList = listOf('Sample', RestSample);

builder.queryFields((t) => ({
  restListSamples: t.field({
    ...route('GET /:suite/runs/:uuid/samples', {
      service: listSamples,
      tag,
      summary: "List a run's samples, by test and then in repetition order",
    }),
    type: SamplePage,
    args: {
      ...runArgs(t.arg),
      has_profile: t.arg.boolean({ description: 'Only samples with a profile, or only those without.' }),
      ...pageArgs(t.arg),
    },
    resolve: async (_root, args, context) =>
      toPage(
        context,
        args,
        listSamples(context, ...(await runAt(context, args)), { hasProfile: args.has_profile }),
      ),
  }),
  restListTestSamples: t.field({
    ...route('GET /:suite/runs/:uuid/tests/:test(.+)/samples', {
      service: samplesOfTest,
      tag,
      summary: "List one test's samples in a run, in repetition order",
    }),
    type: SampleList,
    args: { ...runArgs(t.arg), test: pathArg(t.arg, TEST_NAME) },
    resolve: async (_root, args, context) =>
      samplesOfTest(context, ...(await runAt(context, args)), args.test),
  }),
}));
