import type { ObjectRef } from '@pothos/core';
import { builder, type SchemaTypes } from '../../api/builder.js';
import { LAST_ERROR, PENDING } from '../detection/service.js';
import { MachineType } from '../machines/graphql.js';
import { loadMachine } from '../machines/service.js';
import { OrderType } from '../orders/graphql.js';
import { loadOrder } from '../orders/service.js';
import { RunType } from '../runs/graphql.js';
import { loadRun } from '../runs/run.js';
import { SuiteType } from '../suites/graphql.js';
import { TestType } from '../tests/graphql.js';
import { loadTest } from '../tests/service.js';
import type { FieldChange } from '../triage/field-change.js';
import { FieldChangeType } from '../triage/field-changes.graphql.js';
import { RegressionType } from '../triage/regressions.graphql.js';
import type { Regression } from '../triage/regressions.js';
import { ABOUT, AFTER_TIME } from './about.js';
import type { NewFailure } from './failing.js';
import { type Digest, getDigest, type Gaps, type Section } from './service.js';
import type { SilentMachine } from './silent.js';

// It looks at the latest result of every test on every machine.
const COST = 5000;

const FailureType = builder.objectRef<NewFailure>('NewFailure').implement({
  description: ABOUT.failure,
  fields: (t) => ({
    test: t.field({
      type: TestType,
      description: 'The test.',
      resolve: ({ testId }, _args, context) => loadTest(context, testId),
    }),
    run: t.field({
      type: RunType,
      description: `${ABOUT.firstRun} It has the machine and the order.`,
      resolve: ({ runId }, _args, context) => loadRun(context, runId),
    }),
    lastPassed: t.field({
      type: OrderType,
      nullable: true,
      description: ABOUT.lastPassed,
      resolve: ({ passedOrderId }, _args, context) =>
        passedOrderId === null ? null : loadOrder(context, passedOrderId),
    }),
  }),
});

const SilenceType = builder.objectRef<SilentMachine>('SilentMachine').implement({
  description: ABOUT.silence,
  fields: (t) => ({
    machine: t.field({
      type: MachineType,
      description: 'The machine.',
      resolve: ({ machineId }, _args, context) => loadMachine(context, machineId),
    }),
    lastRunAt: t.expose('lastRunAt', { type: 'DateTime', description: ABOUT.lastRunAt }),
    usualGapSeconds: t.exposeFloat('usualGapSeconds', { description: ABOUT.usualGapSeconds }),
    silentSince: t.expose('silentSince', { type: 'DateTime', description: ABOUT.silentSince }),
  }),
});

const GapsType = builder.objectRef<Gaps>('DigestAnalysis').implement({
  description: 'What a digest could not take into account.',
  fields: (t) => ({
    pending: t.exposeInt('pending', { description: PENDING }),
    lastError: t.exposeString('lastError', { nullable: true, description: LAST_ERROR }),
    skippedRuns: t.exposeInt('skippedRuns', { description: ABOUT.skippedRuns }),
    unjudgedMachines: t.exposeInt('unjudgedMachines', { description: ABOUT.unjudgedMachines }),
  }),
});

function sectionOf<Item>(
  name: string,
  type: ObjectRef<SchemaTypes, Item>,
): ObjectRef<SchemaTypes, Section<Item>> {
  return builder.objectRef<Section<Item>>(`Digest${name}`).implement({
    description: ABOUT.section,
    fields: (t) => ({
      total: t.int({ description: ABOUT.total, resolve: ({ total }) => total }),
      items: t.field({ type: [type], description: ABOUT.items, resolve: ({ items }) => items as never }),
    }),
  });
}

const Regressions = sectionOf<Regression>('Regressions', RegressionType);
const Improvements = sectionOf<FieldChange>('Improvements', FieldChangeType);
const Failures = sectionOf('Failures', FailureType);
const Silences = sectionOf('Silences', SilenceType);

const DigestType = builder.objectRef<Digest>('Digest').implement({
  description: ABOUT.digest,
  fields: (t) => ({
    afterTime: t.expose('afterTime', { type: 'DateTime', description: ABOUT.afterTime }),
    runCount: t.exposeInt('runCount', { description: ABOUT.runCount }),
    analysis: t.expose('analysis', { type: GapsType, description: ABOUT.analysis }),
    opened: t.expose('opened', { type: Regressions, description: ABOUT.opened }),
    alreadyClosed: t.exposeInt('alreadyClosed', { description: ABOUT.alreadyClosed }),
    stillOpen: t.expose('stillOpen', { type: Regressions, description: ABOUT.stillOpen }),
    fixed: t.expose('fixed', { type: Regressions, description: ABOUT.fixed }),
    improvements: t.expose('improvements', { type: Improvements, description: ABOUT.improvements }),
    newlyFailing: t.expose('newlyFailing', { type: Failures, description: ABOUT.newlyFailing }),
    silentMachines: t.expose('silentMachines', { type: Silences, description: ABOUT.silentMachines }),
  }),
});

builder.prismaObjectField(SuiteType, 'digest', (t) =>
  t.field({
    type: DigestType,
    extensions: { cost: COST },
    description: ABOUT.digest,
    args: { afterTime: t.arg({ type: 'DateTime', description: AFTER_TIME }) },
    resolve: (suite, { afterTime }, context) => getDigest(context, suite, afterTime),
  }),
);
