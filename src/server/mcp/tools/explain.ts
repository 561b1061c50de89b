import { z } from 'zod';
import type { Context } from '../../../api/context.js';
import { readFirst, reversed } from '../../../db/paging/list.js';
import { regressionLink } from '../../../formats/page-links.js';
import { rangeUrl } from '../../../formats/suite/repository.js';
import { shellQuote } from '../../../formats/syntax/shell.js';
import { ordersWithin } from '../../../modules/orders/within.js';
import { loadOrder } from '../../../modules/orders/service.js';
import { compareProfilesAround, listFunctionChanges } from '../../../modules/profiles/difference.js';
import { latestPoint, pointsNear } from '../../../modules/series/nearby.js';
import { getSuite } from '../../../modules/suites/service.js';
import { getMetric, type Suite } from '../../../modules/suites/suite.js';
import type { FieldChange } from '../../../modules/triage/field-change.js';
import { historyOf } from '../../../modules/triage/history.js';
import { rangeOf } from '../../../modules/triage/range.js';
import { getRegression, indicatorsOf, type Regression } from '../../../modules/triage/regressions.js';
import { type Part, partOf, type Room } from '../answer.js';
import {
  describeChange,
  describeEntry,
  describeOrder,
  describePoint,
  describeProfiles,
  describeRegression,
  known,
} from '../describe.js';
import { CURSOR, REGRESSION, tool } from '../tool.js';

const LISTS = ['series', 'commits', 'history'] as const;
const VALUES_EACH_SIDE = 5;
const SERIES_SEARCHED_FOR_PROFILES = 20;

// Positions need not count commits, and the main line's ancestry is not stored.
const STEP_CAUTION =
  'first_bad is the first that was measured, and is not known to be the cause. Any number of unmeasured commits may lie between the two. Ask git, or bisect.';
const DRIFT_CAUTION =
  'This grew over many orders, so no one commit may be the cause. Both ends are estimates, and neither is a suspect.';

interface Subject {
  context: Context;
  suite: Suite;
  regression: Regression;
}

async function subjectOf(context: Context, input: { suite: string; uuid: string }): Promise<Subject> {
  const suite = await getSuite(context, input.suite);
  return { context, suite, regression: await getRegression(context, suite, input.uuid) };
}

async function describeSeries({ context, suite }: Subject, change: FieldChange): Promise<object> {
  const [points, latest] = await Promise.all([
    pointsNear(context, change, VALUES_EACH_SIDE),
    latestPoint(context, change),
  ]);
  const valuesOn = (wanted: string): number[] =>
    points.filter(({ side }) => side === wanted).map(({ value }) => value);
  const between = valuesOn('within');
  return known({
    ...describeChange(change),
    unit: getMetric(suite, change.metricName).unit,
    values_before: valuesOn('before'),
    values_between: between.length > 0 ? between : null,
    values_after: valuesOn('after'),
    measured_at: points.find(({ side }) => side === 'after')?.timestamp,
    latest: latest && describePoint({ ...latest, values: [latest.value] }),
  });
}

async function partOfList(
  subject: Subject,
  list: (typeof LISTS)[number],
  cursor?: string,
  room?: Room,
): Promise<Part | null> {
  const { context, suite, regression } = subject;
  const call = {
    tool: 'more_of_regression',
    arguments: { suite: suite.name, uuid: regression.uuid, list, cursor },
  };
  if (list === 'history')
    return partOf(context, reversed(historyOf(context, regression)), describeEntry, call, room);
  if (list === 'series') {
    const indicators = indicatorsOf(context, regression, '-impact');
    return partOf(context, indicators, (change) => describeSeries(subject, change), call, room);
  }
  const range = await rangeOf(context, regression);
  return range && partOf(context, await ordersWithin(context, range), describeOrder, call, room);
}

async function describeRange({ context, suite, regression }: Subject): Promise<object | string> {
  const range = await rangeOf(context, regression);
  if (!range)
    return 'No one order explains all of its series, so it may have several causes. Each series has its own range.';
  const [start, end] = await Promise.all([
    loadOrder(context, range.startOrderId),
    loadOrder(context, range.endOrderId),
  ]);
  const url = rangeUrl(suite.repository, start.value, end.value);
  if (range.isDrift)
    return known({
      drift_from: describeOrder(start),
      drift_to: describeOrder(end),
      url,
      caution: DRIFT_CAUTION,
    });
  return known({
    last_good: describeOrder(start),
    first_bad: describeOrder(end),
    url,
    caution: STEP_CAUTION,
  });
}

/** Of the worst series that has profiles. */
async function describeProfile({ context, suite, regression }: Subject): Promise<object | string> {
  const changes = await readFirst(indicatorsOf(context, regression, '-impact'), SERIES_SEARCHED_FOR_PROFILES);
  const differences = await Promise.all(
    changes.map((change) => compareProfilesAround(context, change, null)),
  );
  const place = differences.findIndex((each) => each?.counter != null);
  const [change, difference] = [changes[place], differences[place]];
  if (!change || !difference)
    return 'Its worst series have no comparable profiles from both sides of their change.';

  const [baseline, candidate] = [difference.baseline.run, difference.candidate.run];
  const input = {
    suite: suite.name,
    test: change.testName,
    baseline: baseline.uuid,
    candidate: candidate.uuid,
  };
  const isExact = baseline.orderId === change.startOrderId && candidate.orderId === change.endOrderId;
  return {
    test: change.testName,
    machine: change.machineName,
    ...(await describeProfiles(context, difference)),
    caution: isExact
      ? undefined
      : 'These are the nearest runs with a profile, so other changes may show too.',
    functions: await partOf(
      context,
      await listFunctionChanges(context, difference),
      (each) => each,
      { tool: 'compare_profiles', arguments: input },
      { items: 8, bytes: 2500 },
    ),
  };
}

export const explainRegression = tool({
  name: 'explain_regression',
  description:
    'Why did this regression happen? Gives the range that holds its cause, the commits in that range, its worst series ' +
    'with their values before, after and now, the functions that gained most in a profile, its history with the newest ' +
    'entry first (`by` is null for the detector), and the command that bisects it. `commits` has only those that lntq was told of, so the cause ' +
    'may be one between them: ask git, even if it lists only one.',
  input: REGRESSION,
  async answer({ context, serverUrl }, input) {
    const subject = await subjectOf(context, input);
    const [range, commits, series, profile, history] = await Promise.all([
      describeRange(subject),
      partOfList(subject, 'commits', undefined, { items: 20, bytes: 3000 }),
      partOfList(subject, 'series', undefined, { items: 8, bytes: 5000 }),
      describeProfile(subject),
      partOfList(subject, 'history', undefined, { items: 20, bytes: 3500 }),
    ]);
    const page = serverUrl + regressionLink(subject.suite.name, subject.regression.uuid);
    const bisect = {
      command: `lntq bisect --regression ${shellQuote(page)} --build "$BUILD" --run "$RUN"`,
      how: 'In a git checkout, set BUILD and RUN to the commands that build and run the benchmarks, and LNTQ_TOKEN to a key.',
    };
    return {
      ...describeRegression(subject.regression),
      page,
      range,
      commits,
      series,
      profile,
      history,
      bisect,
    };
  },
});

export const moreOfRegression = tool({
  name: 'more_of_regression',
  description: "What else is in a regression? Continues one of explain_regression's lists.",
  input: { ...REGRESSION, list: z.enum(LISTS), cursor: CURSOR },
  answer: async ({ context }, input) => ({
    [input.list]: await partOfList(await subjectOf(context, input), input.list, input.cursor),
  }),
});
