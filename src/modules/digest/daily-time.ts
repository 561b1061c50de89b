const DAY_MS = 86_400_000;

/** A time of day on the clocks of a zone. */
export interface DailyTime {
  minutes: number;
  timeZone: string;
}

/** Reads `08:00`, which is in UTC, or `08:00 Europe/Berlin`. */
export function readDailyTime(text: string): DailyTime | undefined {
  const [, hour, minute, timeZone = 'UTC'] = /^([01]?\d|2[0-3]):([0-5]\d)(?: +(\S+))?$/.exec(text) ?? [];
  if (hour === undefined) return undefined;
  try {
    new Intl.DateTimeFormat('en', { timeZone });
  } catch {
    return undefined;
  }
  return { minutes: Number(hour) * 60 + Number(minute), timeZone };
}

/** Counts days that begin at this time, so that an hour which the clocks skip or repeat still makes one. */
function dayOf({ minutes, timeZone }: DailyTime, time: Date): number {
  const numeric = {
    year: 'numeric',
    month: 'numeric',
    day: 'numeric',
    hour: 'numeric',
    minute: 'numeric',
  } as const;
  const parts = new Intl.DateTimeFormat('en', { ...numeric, hourCycle: 'h23', timeZone }).formatToParts(time);
  const part = (type: string): number => Number(parts.find((each) => each.type === type)?.value);
  const clock = Date.UTC(
    part('year'),
    part('month') - 1,
    part('day'),
    part('hour'),
    part('minute') - minutes,
  );
  return Math.floor(clock / DAY_MS);
}

export const comesBetween = (at: DailyTime, from: Date, to: Date): boolean => dayOf(at, to) > dayOf(at, from);
