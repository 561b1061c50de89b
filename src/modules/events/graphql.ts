import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import type { SubscriptionRoot } from '../../api/graphql/subscribe.js';
import { RunType } from '../runs/graphql.js';
import { SUITE_INPUT, SuiteType } from '../suites/graphql.js';
import { RegressionType } from '../triage/regressions.graphql.js';
import { watchRegressions, watchRuns, watchTriage } from './service.js';

const signalOf = (root: object): AbortSignal => (root as SubscriptionRoot).signal;

builder.subscriptionType({
  description: 'What happens from now on, as server-sent events. Send `Accept: text/event-stream`.',
  fields: (t) => ({
    runSubmitted: t.field({
      type: RunType,
      description: withScope(watchRuns, 'Each run that is stored in a suite.'),
      args: { suite: t.arg.string(SUITE_INPUT) },
      subscribe: (root, { suite }, context) => watchRuns(context, suite, signalOf(root)),
      resolve: (run) => run,
    }),
    regressionChanged: t.field({
      type: RegressionType,
      description: withScope(watchRegressions, 'Each regression of a suite that is opened or changed.'),
      args: { suite: t.arg.string(SUITE_INPUT) },
      subscribe: (root, { suite }, context) => watchRegressions(context, suite, signalOf(root)),
      resolve: (regression) => regression,
    }),
    triageChanged: t.field({
      type: SuiteType,
      description: withScope(
        watchTriage,
        'The suite, each time the detector or a person adds, changes or removes its field changes or regressions.',
      ),
      args: { suite: t.arg.string(SUITE_INPUT) },
      subscribe: (root, { suite }, context) => watchTriage(context, suite, signalOf(root)),
      resolve: (suite) => suite,
    }),
  }),
});
