import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { foundBy, NODE_ID } from '../../api/node.js';
import { loadSuite } from '../suites/service.js';
import { getMetric } from '../suites/suite.js';
import { TestType } from '../tests/graphql.js';
import { RunType } from './graphql.js';
import { findSample, hasProfile, idOf, listSamples, metricsOf, type Sample, valueOf } from './samples.js';

const SampleType = builder.node(builder.objectRef<Sample>('Sample'), {
  description: 'One repetition of one test in a run.',
  id: { ...NODE_ID, resolve: idOf },
  ...foundBy(findSample),
  fields: (t) => ({
    test: t.expose('test', { type: TestType, description: 'What was measured.' }),
    run: t.expose('run', { type: RunType, description: 'The run that it is in.' }),
    repetition: t.exposeInt('index', {
      description: "Which of the test's samples in the run it is, from 0.",
    }),
    metrics: t.field({
      type: 'JSON',
      description: 'All that it measured, by metric name.',
      resolve: metricsOf,
    }),
    value: t.field({
      type: 'MetricValue',
      nullable: true,
      description: 'Its value for one metric; null if that was not measured.',
      args: { metric: t.arg.string({ required: true, description: "The metric's name." }) },
      resolve: (sample, { metric }) => valueOf(sample, getMetric(sample.suite, metric)),
    }),
    hasProfile: t.boolean({
      description: 'Whether its test has a profile in this run.',
      resolve: hasProfile,
    }),
  }),
});

const SampleConnection = connectionOf<Sample>('Sample', SampleType);

builder.prismaObjectField(RunType, 'samples', (t) =>
  t.field({
    type: SampleConnection,
    description: 'Its samples, by test name and then in repetition order.',
    args: {
      test: t.arg.string({ description: 'Only samples of the test with this name.' }),
      hasProfile: t.arg.boolean({ description: 'Only samples with a profile, or only those without.' }),
      ...connectionArgs(t.arg),
    },
    resolve: async (run, args, context) =>
      toConnection(context, args, listSamples(context, await loadSuite(context, run.suiteId), run, args)),
  }),
);
