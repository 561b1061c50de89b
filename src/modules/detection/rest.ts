import { builder } from '../../api/builder.js';
import { route } from '../../api/rest/route.js';
import { pathArg, restObject, suiteArg } from '../../api/rest/types.js';
import { MACHINE_NAME } from '../machines/rest.js';
import { getSuite } from '../suites/service.js';
import {
  analyseAgain,
  analyseSkippedRuns,
  analysisOf,
  type AnalysisStatus,
  LAST_ERROR,
  PENDING,
  SKIPPED,
} from './service.js';

const tag = 'Analysis';

const Status = restObject<AnalysisStatus>('AnalysisStatus', 'How far change detection has got.', (t) => ({
  pending: t.exposeInt('pending', { description: PENDING }),
  last_error: t.exposeString('lastError', { nullable: true, description: LAST_ERROR }),
}));

builder.queryFields((t) => ({
  restGetAnalysis: t.field({
    ...route('GET /:suite/analysis', {
      service: analysisOf,
      tag,
      summary: 'See whether change detection has caught up',
    }),
    type: Status,
    args: suiteArg(t.arg),
    resolve: async (_root, { suite }, context) => analysisOf(context, await getSuite(context, suite)),
  }),
}));

builder.mutationField('restAnalyseAgain', (t) =>
  t.field({
    ...route('POST /:suite/analysis', {
      service: analyseAgain,
      tag,
      summary: 'Examine all history again',
      status: 202,
    }),
    type: Status,
    args: suiteArg(t.arg),
    resolve: async (_root, { suite }, context) => analysisOf(context, await analyseAgain(context, suite)),
  }),
);

builder.mutationField('restAnalyseSkippedRuns', (t) =>
  t.field({
    ...route('POST /:suite/machines/:name/analysis', {
      service: analyseSkippedRuns,
      tag,
      summary: 'Examine the runs that were sent with detect=false',
      details: SKIPPED,
      status: 202,
    }),
    type: Status,
    args: { ...suiteArg(t.arg), name: pathArg(t.arg, MACHINE_NAME) },
    resolve: async (_root, { suite, name }, context) =>
      analysisOf(context, await analyseSkippedRuns(context, suite, name)),
  }),
);
