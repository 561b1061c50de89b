import { at } from '../../stats/descriptive.js';
import { type Change, DETECTOR_VERSION, detectChanges } from '../../stats/detect/changes.js';
import { matchChanges } from '../../stats/detect/match.js';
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
}

const NO_SERIES: Series = { values: new Float64Array(), stops: new Uint16Array(), hashes: new Uint32Array() };

/** Examines one series in a window, and adds to the plan whatever makes its stored changes agree. */
export function reconcile(
  plan: Plan,
  window: Window,
  metric: Metric,
  testId: number,
  stored: readonly StoredChange[],
  series = NO_SERIES,
): void {
  const standing = stored.map((row) => ({
    ...row,
    start: placeOf(window, row.startKey),
    end: placeOf(window, row.endKey),
  }));
  const indexOf = (place: number): number => series.stops.findLastIndex((stop) => stop < place) + 1;
  const found = detectChanges(series.values, {
    minChange: metric.minChange,
    hashes: metric.ignoreSameHash ? series.hashes : undefined,
    standing: standing.map(({ start, end, evidence }) => ({
      start: indexOf(start),
      end: indexOf(end),
      isDrift: evidence?.method === 'drift',
    })),
  }).map((change) => ({
    ...change,
    start: at(series.stops, change.start),
    end: at(series.stops, change.end),
  }));

  const [firstSound, lastSound] = window.sound;
  const isSound = ({ start, end }: Change): boolean => end >= firstSound && start < lastSound;
  const matches = matchChanges(standing, found);

  for (const old of standing) {
    // Another window may draw a borderline change a little differently, and running again must change nothing.
    if (
      window.isRepeat &&
      old.evidence?.version === DETECTOR_VERSION &&
      old.evidence.settings === settingsOf(metric)
    )
      continue;
    const now = matches.get(old);
    if (!now) {
      if (!old.isTouched && old.start >= firstSound && old.end >= window.firstReviewed && old.end < lastSound)
        plan.withdraw.push(old.id);
      continue;
    }
    // A change that reaches past the sound part is known better to the window that has its end.
    if (!old.evidence || !isSound(now) || old.end > lastSound) continue;
    const row = { ...rowOf(window, metric, testId, now), id: old.id };
    // A long drift began before this window did.
    if (now.method === 'drift' && old.start < firstSound)
      Object.assign(row, { startOrderId: old.startOrderId, oldValue: old.oldValue });
    row.hasMoved =
      row.startOrderId !== old.startOrderId ||
      row.endOrderId !== old.endOrderId ||
      (now.method === 'drift') !== (old.evidence.method === 'drift');
    if (row.hasMoved || row.oldValue !== old.oldValue || row.newValue !== old.newValue || old.runId === null)
      plan.write.push(row);
  }

  const matched = new Set(matches.values());
  for (const now of found) {
    if (isSound(now) && !matched.has(now)) plan.write.push(rowOf(window, metric, testId, now));
  }
}

function settingsOf({ minChange, ignoreSameHash, statusField }: Metric): string {
  return JSON.stringify([minChange, ignoreSameHash, statusField]);
}

function rowOf(
  { stops }: Window,
  metric: Metric,
  testId: number,
  { start, end, oldValue, newValue, ...evidence }: Change,
): ChangeRow {
  const [first, last] = [stops[start], stops[end]];
  if (!first || !last) throw new Error('A change lies outside its window');
  return {
    testId,
    startOrderId: first.orderId,
    endOrderId: last.orderId,
    runIds: last.runIds,
    oldValue,
    newValue,
    evidence: { ...evidence, version: DETECTOR_VERSION, settings: settingsOf(metric) },
    hasMoved: true,
  };
}
