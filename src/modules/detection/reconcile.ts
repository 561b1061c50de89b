import { nth } from '../../stats/descriptive.js';
import { type Change, DETECTOR_VERSION } from '../../stats/detect/changes.js';
import { matchChanges } from '../../stats/detect/match.js';
import { detectOnRunners } from '../../stats/detect/measured.js';
import type { Runners } from '../../stats/runners/model.js';
import type { Measured } from '../../stats/runners/panel.js';
import { reviewTriaged } from '../../stats/detect/triaged.js';
import type { Stop } from '../series/stops.js';
import type { Metric } from '../suites/suite.js';
import type { Evidence } from '../triage/field-change.js';
import type { Series } from '../series/medians/by-test.js';
import { placeOf, type Window } from './window.js';

export interface StoredChange {
  id: number;
  testId: number;
  startOrderId: number;
  endOrderId: number;
  startKey: string;
  endKey: string;
  runId: number | null;
  oldValue: number;
  newValue: number;
  isTouched: boolean;
  /** Null if a person made it. */
  evidence: Evidence | null;
}

/** A field change as it should be. One without an id is new. */
export interface ChangeRow extends Pick<
  StoredChange,
  'testId' | 'startOrderId' | 'endOrderId' | 'oldValue' | 'newValue'
> {
  id?: number;
  /** The runs at its end, of which one that has the test is named. */
  runIds: number[];
  evidence: Evidence;
  /** Whether it may now belong with other changes than before. */
  hasMoved: boolean;
}

export interface Plan {
  write: ChangeRow[];
  withdraw: number[];
  /** Triaged changes that have turned out to be excursions, or not to be after all. */
  mark: { id: number; testId: number; isOver: boolean }[];
}

const NO_SERIES: Series = {
  values: new Float64Array(),
  stops: new Uint16Array(),
  runs: new Uint32Array(),
  hashes: new Uint32Array(),
};

export const asHistory = ({ values, runs } = NO_SERIES): Measured => ({ values, runs, past: values.length });

/** Examines one series in a window, and adds to the plan whatever makes its stored changes agree. */
export function reconcile(
  plan: Plan,
  { window, metric, runners }: { window: Window; metric: Metric; runners: Runners },
  testId: number,
  stored: readonly StoredChange[],
  series = NO_SERIES,
): void {
  const stopAt = (index: number): Stop => {
    const stop = window.stops[nth(series.stops, index)];
    if (!stop) throw new Error('A change lies outside its window');
    return stop;
  };
  const countWhere = (holds: (orderKey: string) => boolean): number =>
    series.stops.findLastIndex((_, index) => holds(stopAt(index).orderKey)) + 1;
  // As indexes of the values on either side, since the test may have none at a change's own orders.
  const standing = stored.map((row) => ({
    ...row,
    start: countWhere((key) => key <= row.startKey) - 1,
    end: countWhere((key) => key < row.endKey),
  }));
  const { changes: found, judged } = detectOnRunners(runners, testId, asHistory(series), {
    minChange: metric.minChange,
    hashes: metric.ignoreSameHash ? series.hashes : undefined,
    standing: standing
      .filter(({ evidence }) => evidence && !evidence.isOver)
      .map(({ start, end, evidence }) => ({ start, end, isDrift: evidence?.method === 'drift' })),
  });
  if (found.length + standing.length === 0) return;

  const [firstSound, lastSound] = window.sound;
  const isSound = ({ start, end }: Change): boolean =>
    nth(series.stops, end) >= firstSound && nth(series.stops, start) < lastSound;
  const rowOf = ({ start, end, oldValue, newValue, ...evidence }: Change): ChangeRow => ({
    testId,
    startOrderId: stopAt(start).orderId,
    endOrderId: stopAt(end).orderId,
    runIds: stopAt(end).runIds,
    oldValue,
    newValue,
    evidence: { ...evidence, version: DETECTOR_VERSION, settings: settingsOf(metric) },
    hasMoved: true,
  });

  const triaged = standing.filter(({ isTouched }) => isTouched);
  const { reviews, others } = reviewTriaged(judged, triaged, found);
  const matches = matchChanges(
    standing.filter(({ isTouched }) => !isTouched),
    others,
  );

  for (const old of standing) {
    const { evidence } = old;
    if (!evidence) continue;
    // Another window may draw a borderline change a little differently, and running again must change nothing.
    if (window.isRepeat && evidence.version === DETECTOR_VERSION && evidence.settings === settingsOf(metric))
      continue;
    const [start, end] = [placeOf(window, old.startKey), placeOf(window, old.endKey)];
    // An earlier detector's verdict on old history stands until that is examined again, and for good once it is triaged.
    if (
      evidence.version < DETECTOR_VERSION &&
      (end < window.firstFresh || (old.isTouched && window.isRepeat))
    )
      continue;
    const review = reviews.get(old);
    const now = review?.inRange ?? matches.get(old);
    if (!now) {
      if (start < firstSound || end < window.firstReviewed || end >= lastSound) continue;
      if (!review) plan.withdraw.push(old.id);
      else if (review.isOver !== Boolean(evidence.isOver))
        plan.mark.push({ id: old.id, testId, isOver: review.isOver });
      continue;
    }
    // A change that reaches past the sound part is known better to the window that has its end.
    if (!isSound(now) || end > lastSound) continue;
    const row = { ...rowOf(now), id: old.id };
    // A long drift began before this window did.
    if (now.method === 'drift' && start < firstSound)
      Object.assign(row, { startOrderId: old.startOrderId, oldValue: old.oldValue });
    row.hasMoved =
      row.startOrderId !== old.startOrderId ||
      row.endOrderId !== old.endOrderId ||
      (now.method === 'drift') !== (evidence.method === 'drift');
    // Each run shifts what is learnt of the runners a little, which is no news.
    const slack = now.isAdjusted ? now.noise / 4 : 0;
    const hasNewValues =
      Math.max(Math.abs(row.oldValue - old.oldValue), Math.abs(row.newValue - old.newValue)) > slack;
    if (row.hasMoved || hasNewValues || old.runId === null || evidence.isOver) plan.write.push(row);
  }

  const matched = new Set(matches.values());
  for (const now of others) {
    if (isSound(now) && !matched.has(now) && nth(series.stops, now.end) >= window.firstFresh)
      plan.write.push(rowOf(now));
  }
}

function settingsOf({ minChange, ignoreSameHash, statusField }: Metric): string {
  return JSON.stringify([minChange, ignoreSameHash, statusField]);
}
