// Whether a machine has gone without a run for much longer than it usually does. Times are in milliseconds.
import { median } from './descriptive.js';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const WEEK = 7 * DAY;
const FIRST_MONDAY = 4 * DAY;

const FEWEST_GAPS = 4;
export const SHORTEST_SILENCE = 6 * HOUR;
// Its habits are those of its last weeks, or of its last gaps if it seldom runs.
const RECENT = 5 * WEEK;
const RECENT_GAPS = 10;

export interface Rhythm {
  usualGap: number;
  /** When it counts as silent, unless it has run again. */
  silentFrom: number;
}

/** Each turns a time into a reading, and back. */
interface Clock {
  read: (time: number) => number;
  timeOf: (reading: number) => number;
}

const EVERY_DAY: Clock = { read: (time) => time, timeOf: (reading) => reading };

/** It stands still on Saturdays and Sundays. */
const WEEKDAYS: Clock = {
  read(time) {
    const weeks = Math.floor((time - FIRST_MONDAY) / WEEK);
    return weeks * 5 * DAY + Math.min(time - FIRST_MONDAY - weeks * WEEK, 5 * DAY);
  },
  timeOf: (reading) => FIRST_MONDAY + reading + Math.floor(reading / (5 * DAY)) * 2 * DAY,
};

const isAtWeekend = (time: number): boolean => new Date(time).getUTCDay() % 6 === 0;

const gapsOf = (times: readonly number[]): number[] =>
  times.slice(1).map((time, i) => (times[i] ?? time) - time);

/** `starts` is the latest first, with one time for each burst of runs. Gives nothing if they are too few to tell. */
export function rhythmOf(starts: readonly number[]): Rhythm | undefined {
  const [last] = starts;
  if (last === undefined || starts.length <= FEWEST_GAPS) return undefined;
  const recent = starts.filter((time, i) => i <= RECENT_GAPS || time > last - RECENT);
  const clock = recent.some(isAtWeekend) ? EVERY_DAY : WEEKDAYS;
  const gaps = gapsOf(recent.map(clock.read));
  // Nights and weekends come again, but the longest gap of all may have been an outage.
  const [, longGap = 0] = gaps.toSorted((a, b) => b - a);
  const allowed = Math.max(SHORTEST_SILENCE, 3 * median(gaps), 1.5 * longGap);
  return { usualGap: median(gapsOf(recent)), silentFrom: clock.timeOf(clock.read(last) + allowed) };
}
