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

/** In the shape of the response, since a field that needs no resolver is much quicker on a long page. */
interface FlatSample {
  test: string;
  has_profile: boolean;
  metrics: unknown;
}

const flatten = (sample: Sample): FlatSample => ({
  test: sample.test.name,
  has_profile: hasProfile(sample),
  metrics: metricsOf(sample),
});

const RestSample = restObject<FlatSample>('Sample', 'One repetition of one test in a run.', (t) => ({
  test: t.exposeString('test', { description: "The test's name." }),
  has_profile: t.exposeBoolean('has_profile', { description: 'Whether the test has a profile in this run.' }),
  metrics: t.expose('metrics', { type: MetricValues }),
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
    async resolve(_root, args, context) {
      const samples = listSamples(context, ...(await runAt(context, args)), { hasProfile: args.has_profile });
      const page = await toPage(context, args, samples);
      return { ...page, items: page.items.map(flatten) };
    },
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
      (await samplesOfTest(context, ...(await runAt(context, args)), args.test)).map(flatten),
  }),
}));
