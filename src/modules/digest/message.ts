import type { Context } from '../../api/context.js';
import { pathTo } from '../../api/rest/route.js';
import { sql } from '../../db/sql.js';
import { digestLink, regressionLink } from '../../formats/page-links.js';
import type { Message } from '../events/bodies.js';
import { type Line, line } from '../events/chat-text.js';
import { describeChange, indicatorOf } from '../events/message.js';
import { loadSuite } from '../suites/service.js';
import type { Regression } from '../triage/regressions.js';
import { endedAfter } from './failing.js';
import { type Digest, getDigest, type Section } from './service.js';

const DORMANT_MS = 30 * 86_400_000;

/** What the webhook says each day. Gives nothing for a suite that has gone, or that is out of use and has no news. */
export async function digestMessageOf(
  context: Context,
  suiteId: number,
  afterTime: Date,
  publicUrl: string | undefined,
): Promise<Message | undefined> {
  const suite = await loadSuite.orNull(context, suiteId);
  if (!suite) return undefined;
  const since = afterTime.toISOString();
  const digest = await getDigest(context, suite, since);
  const lately = endedAfter(new Date(afterTime.getTime() - DORMANT_MS));
  const recentRuns = await context.read(
    sql`SELECT id FROM run WHERE suite_id = ${suiteId} AND ${lately} LIMIT 1`,
  );
  if (recentRuns.length === 0 && !hasNews(digest)) return undefined;

  const path = `${pathTo(suite.name, 'digest')}?after_time=${since}`;
  const url = publicUrl && publicUrl + digestLink(suite.name, since);
  const urlOf = ({ uuid }: Regression): string | undefined =>
    publicUrl && publicUrl + regressionLink(suite.name, uuid);
  return {
    event: 'digest',
    deliveryId: `${suite.uuid}/${since}`,
    lines: (itemCount) => [
      line`Digest of ${suite.name} since ${timeOf(afterTime)}`,
      ...summaryOf(digest),
      ...listsOf(digest, itemCount, urlOf),
      [url ? { label: 'Open the digest', url } : `\`${path}\``],
    ],
    details: { suite: suite.name, digest: { path, url, ...detailsOf(digest) } },
  };
}

const timeOf = (time: Date): Line => [`${time.toISOString().slice(0, 16).replace('T', ' ')} UTC`];

function hasNews({ opened, fixed, improvements, newlyFailing, silentMachines, afterTime }: Digest): boolean {
  return (
    [opened, fixed, improvements, newlyFailing].some(({ total }) => total > 0) ||
    silentMachines.items.some(({ silentSince }) => silentSince > afterTime)
  );
}

/** It comes first, so that nobody takes a lack of runs or of analysis for good news. */
function summaryOf({ runCount, analysis }: Digest): Line[] {
  const { pending, lastError, skippedRuns, unjudgedMachines } = analysis;
  return [
    runCount > 0 ? line`Runs: ${runCount}` : line`No run came in, so nothing was measured.`,
    pending > 0 && line`Changes to the data that are still to be examined: ${pending}`,
    lastError !== null && line`Change detection is failing: ${lastError}`,
    skippedRuns > 0 && line`Runs that were stored without change detection: ${skippedRuns}`,
    unjudgedMachines > 0 &&
      line`Machines with no run, and too few to tell whether that is usual: ${unjudgedMachines}`,
  ].filter((each) => each !== false);
}

function listsOf(
  digest: Digest,
  itemCount: number,
  urlOf: (regression: Regression) => string | undefined,
): Line[] {
  function list<Item>(
    heading: string,
    { total, items }: Section<Item>,
    describe: (item: Item) => Line,
  ): Line[] {
    if (total === 0) return [];
    return [
      line`${[heading]}: ${total}`,
      ...items.slice(0, itemCount).map((item) => line`• ${describe(item)}`),
    ];
  }
  function describeRegression(regression: Regression): Line {
    const { title, assignee, culprit } = regression;
    const url = urlOf(regression);
    return [
      ...line`${title}`,
      ...(culprit ? line`, caused by ${culprit}` : []),
      ...(assignee ? line`, assigned to ${assignee}` : []),
      ...(url ? [' ', { label: 'Open', url }] : []),
    ];
  }
  const { opened, alreadyClosed, stillOpen, newlyFailing, silentMachines, fixed, improvements } = digest;
  const open = opened.total - alreadyClosed;
  return [
    ...list('New regressions', { total: open, items: opened.items.slice(0, open) }, describeRegression),
    ...(opened.total === 0 ? [line`New regressions: none found`] : []),
    ...(alreadyClosed > 0
      ? [line`Regressions that were found, but are already fixed or closed: ${alreadyClosed}`]
      : []),
    ...list(
      'Newly failing tests',
      newlyFailing,
      ({ testName, machineName }) => line`${testName} on ${machineName}`,
    ),
    ...list(
      'Silent machines',
      silentMachines,
      ({ machineName, lastRunAt }) => line`${machineName}, last run ${timeOf(lastRunAt)}`,
    ),
    ...list('Fixed', fixed, describeRegression),
    ...list('Improvements', improvements, describeChange),
    ...(stillOpen.total > 0 ? [line`Older regressions that are still open: ${stillOpen.total}`] : []),
  ];
}

function detailsOf(digest: Digest): object {
  const map = <Item>({ total, items }: Section<Item>, write: (item: Item) => object): Section<object> => ({
    total,
    items: items.map(write),
  });
  const regressions = (section: Section<Regression>): Section<object> =>
    map(section, ({ uuid, title, state, assignee, culprit }) => ({ uuid, title, state, assignee, culprit }));
  const { pending, lastError, skippedRuns, unjudgedMachines } = digest.analysis;
  return {
    after_time: digest.afterTime,
    run_count: digest.runCount,
    analysis: {
      pending,
      last_error: lastError,
      skipped_runs: skippedRuns,
      unjudged_machines: unjudgedMachines,
    },
    opened: regressions(digest.opened),
    already_closed: digest.alreadyClosed,
    still_open: regressions(digest.stillOpen),
    fixed: regressions(digest.fixed),
    improvements: map(digest.improvements, indicatorOf),
    newly_failing: map(digest.newlyFailing, ({ testName, machineName }) => ({
      test: testName,
      machine: machineName,
    })),
    silent_machines: map(digest.silentMachines, ({ machineName, lastRunAt }) => ({
      machine: machineName,
      last_run_at: lastRunAt,
    })),
  };
}
