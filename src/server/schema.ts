import { builder } from '../api/builder.js';
import '../api/scalars.js';
import '../modules/suites/graphql.js';
import '../modules/machines/graphql.js';
import '../modules/orders/graphql.js';
import '../modules/tests/graphql.js';
import '../modules/runs/graphql.js';
import '../modules/runs/samples.graphql.js';
import '../modules/series/graphql.js';
import '../modules/profiles/graphql.js';
import '../modules/triage/field-changes.graphql.js';
import '../modules/triage/regressions.graphql.js';
import '../modules/analysis/graphql.js';
import '../modules/analysis/comparison.graphql.js';
import '../modules/events/graphql.js';
import '../modules/keys/graphql.js';
// The first route that matches wins, so `/test-suites/:name` must come before `/:suite/machines`.
import '../modules/suites/rest.js';
import '../modules/machines/rest.js';
import '../modules/orders/rest.js';
import '../modules/runs/rest.js';
import '../modules/tests/rest.js';
import '../modules/profiles/rest.js';
import '../modules/runs/samples.rest.js';
import '../modules/series/rest.js';
import '../modules/triage/field-changes.rest.js';
import '../modules/triage/regressions.rest.js';
import '../modules/analysis/rest.js';
import '../modules/analysis/comparison.rest.js';
import '../modules/keys/rest.js';

export const graphqlSchema = builder.toSchema({ subGraph: 'graphql' });

export const restSchema = builder.toSchema({ subGraph: 'rest', sortSchema: false });
