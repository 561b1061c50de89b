// How things look in the tools' answers. The names are REST's, and what is not known is left out.
import type { Context } from '../../api/context.js';
import { readFirst } from '../../db/paging/list.js';
import type { Order } from '../../modules/orders/order.js';
import { type ProfileDifference, totalOf } from '../../modules/profiles/difference.js';
import { loadOrder } from '../../modules/orders/service.js';
import { loadRun, orderOf, type Run } from '../../modules/runs/run.js';
import type { SeriesRow } from '../../modules/series/series.js';
import { directionOf, type FieldChange, isDrift } from '../../modules/triage/field-change.js';
import type { HistoryEntry } from '../../modules/triage/history.js';
import { worstRatioOf } from '../../modules/triage/impact.js';
import { rangeOf } from '../../modules/triage/range.js';
import { indicatorsOf, type Regression } from '../../modules/triage/regressions.js';
import { relativeChange } from '../../stats/descriptive.js';

export const known = (fields: object): object =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));

export const describeOrder = ({ value, tag, branch, subject, author, commitTime }: Order): object =>
  known({ order: value, tag, branch, subject, author, time: commitTime });

export const describePoint = ({
  order,
  timestamp,
  values: [value = null],
}: Omit<SeriesRow, 'orderKey'>): object => ({
  ...known({ order: order.value, subject: order.subject, measured_at: timestamp }),
  value,
});

export function describeChange(change: FieldChange): object {
  const size = relativeChange(change.oldValue, change.newValue);
  return {
    test: change.testName,
    machine: change.machineName,
    metric: change.metricName,
    direction: directionOf(change),
    old_value: change.oldValue,
    new_value: change.newValue,
    change: Number.isFinite(size)
      ? `${size > 0 ? '+' : ''}${Number((100 * size).toPrecision(3))}%`
      : 'from 0',
    start_order: change.startValue,
    end_order: change.endValue,
    is_drift: isDrift(change) || undefined,
  };
}

export function describeRegression(regression: Regression): object {
  const { uuid, title, state, assignee, culprit, bug, createdAt } = regression;
  return known({
    uuid,
    title,
    state,
    assignee,
    culprit,
    bug,
    worst_ratio: worstRatioOf(regression),
    created_at: createdAt,
  });
}

/** Enough to choose among regressions without explaining each. */
export async function summarize(context: Context, regression: Regression): Promise<object> {
  const indicators = indicatorsOf(context, regression, '-impact');
  const [count, [worst], range] = await Promise.all([
    indicators.count(),
    readFirst(indicators, 1),
    rangeOf(context, regression),
  ]);
  const [run, end] = await Promise.all([
    worst?.runId == null ? null : loadRun.orNull(context, worst.runId),
    range && loadOrder(context, range.endOrderId),
  ]);
  return {
    ...describeRegression(regression),
    // An imported history is found all at once, so the time of opening may say little.
    measured_at: run?.startTime,
    series_count: count,
    worst_series: worst && { test: worst.testName, machine: worst.machineName, metric: worst.metricName },
    range: range && {
      start_order: range.startValue,
      end_order: range.endValue,
      ...(range.isDrift ? { is_drift: true } : { end_subject: end?.subject ?? undefined }),
    },
  };
}

export const describeEntry = ({ at, by, kind, from, to, text, count, otherUuid }: HistoryEntry): object => ({
  at,
  by,
  ...known({ kind, from, to, text, count, other_uuid: otherUuid }),
});

export async function describeProfiles(context: Context, difference: ProfileDifference): Promise<object> {
  const { baseline, candidate, counter, counters } = difference;
  const runOf = async (run: Run): Promise<object> => ({
    run: run.uuid,
    order: (await orderOf(context, run)).value,
  });
  return {
    counter,
    counters: counters.slice(0, 20),
    baseline: { ...(await runOf(baseline.run)), total: totalOf(baseline, counter) },
    candidate: { ...(await runOf(candidate.run)), total: totalOf(candidate, counter) },
  };
}
