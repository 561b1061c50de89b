import type { ObjectRef } from '@pothos/core';
import { builder, type SchemaTypes } from '../../api/builder.js';
import { route } from '../../api/rest/route.js';
import { restObject, suiteArg } from '../../api/rest/types.js';
import { LAST_ERROR, PENDING } from '../detection/service.js';
import { loadOrder } from '../orders/service.js';
import { loadRun, orderOf } from '../runs/run.js';
import { getSuite } from '../suites/service.js';
import { RestFieldChange } from '../triage/field-changes.rest.js';
import { RestRegression } from '../triage/regressions.rest.js';
import { ABOUT, AFTER_TIME } from './about.js';
import type { NewFailure } from './failing.js';
import { type Digest, getDigest, type Gaps, type Section } from './service.js';
import type { SilentMachine } from './silent.js';

const Failure = restObject<NewFailure>('NewFailure', ABOUT.failure, (t) => ({
  test: t.exposeString('testName'),
  machine: t.exposeString('machineName'),
  run_uuid: t.string({
    description: ABOUT.firstRun,
    resolve: async ({ runId }, _args, context) => (await loadRun(context, runId)).uuid,
  }),
  order: t.string({
    description: "The value of that run's order.",
    resolve: async ({ runId }, _args, context) =>
      (await orderOf(context, await loadRun(context, runId))).value,
  }),
  last_passed: t.string({
    nullable: true,
    description: ABOUT.lastPassed,
    resolve: async ({ passedOrderId }, _args, context) =>
      passedOrderId === null ? null : (await loadOrder(context, passedOrderId)).value,
  }),
}));

const Silence = restObject<SilentMachine>('SilentMachine', ABOUT.silence, (t) => ({
  machine: t.exposeString('machineName'),
  last_run_at: t.expose('lastRunAt', { type: 'DateTime', description: ABOUT.lastRunAt }),
  usual_gap_seconds: t.exposeFloat('usualGapSeconds', { description: ABOUT.usualGapSeconds }),
  silent_since: t.expose('silentSince', { type: 'DateTime', description: ABOUT.silentSince }),
}));

const Analysis = restObject<Gaps>('DigestAnalysis', ABOUT.analysis, (t) => ({
  pending: t.exposeInt('pending', { description: PENDING }),
  last_error: t.exposeString('lastError', { nullable: true, description: LAST_ERROR }),
  skipped_runs: t.exposeInt('skippedRuns', { description: ABOUT.skippedRuns }),
  unjudged_machines: t.exposeInt('unjudgedMachines', { description: ABOUT.unjudgedMachines }),
}));

function sectionOf<Item>(
  name: string,
  type: ObjectRef<SchemaTypes, Item>,
): ObjectRef<SchemaTypes, Section<Item>> {
  return restObject<Section<Item>>(`Digest${name}`, ABOUT.section, (t) => ({
    total: t.int({ description: ABOUT.total, resolve: ({ total }) => total }),
    items: t.field({ type: [type], description: ABOUT.items, resolve: ({ items }) => items as never }),
  }));
}

const Regressions = sectionOf('Regressions', RestRegression);
const Improvements = sectionOf('Improvements', RestFieldChange);
const Failures = sectionOf('Failures', Failure);
const Silences = sectionOf('Silences', Silence);

const RestDigest = restObject<Digest>('Digest', ABOUT.digest, (t) => ({
  after_time: t.expose('afterTime', { type: 'DateTime', description: ABOUT.afterTime }),
  run_count: t.exposeInt('runCount', { description: ABOUT.runCount }),
  analysis: t.expose('analysis', { type: Analysis }),
  opened: t.expose('opened', { type: Regressions, description: ABOUT.opened }),
  already_closed: t.exposeInt('alreadyClosed', { description: ABOUT.alreadyClosed }),
  still_open: t.expose('stillOpen', { type: Regressions, description: ABOUT.stillOpen }),
  fixed: t.expose('fixed', { type: Regressions, description: ABOUT.fixed }),
  improvements: t.expose('improvements', { type: Improvements, description: ABOUT.improvements }),
  newly_failing: t.expose('newlyFailing', { type: Failures, description: ABOUT.newlyFailing }),
  silent_machines: t.expose('silentMachines', { type: Silences, description: ABOUT.silentMachines }),
}));

builder.queryField('restGetDigest', (t) =>
  t.field({
    ...route('GET /:suite/digest', {
      service: getDigest,
      tag: 'Regressions',
      summary: 'See what has happened lately',
    }),
    type: RestDigest,
    args: { ...suiteArg(t.arg), after_time: t.arg({ type: 'DateTime', description: AFTER_TIME }) },
    resolve: async (_root, { suite, after_time }, context) =>
      getDigest(context, await getSuite(context, suite), after_time),
  }),
);
