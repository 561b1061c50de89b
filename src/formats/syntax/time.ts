import { unexpected } from '../messages.js';

// The back-references keep a date, or a time, wholly with separators or wholly without.
const DATE = String.raw`(?<year>\d{4})(?<dash>-?)(?<month>\d\d)\k<dash>(?<day>\d\d)`;
const TIME = String.raw`(?<hour>\d\d)(?<colon>:?)(?<minute>\d\d)(?:\k<colon>(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?`;
const ZONE = String.raw`Z|UTC|(?<sign>[+-])(?<zoneHour>[01]\d|2[0-3])(?::?(?<zoneMinute>[0-5]\d))?`;
const ISO_8601 = new RegExp(`^${DATE}(?:[T ]${TIME}(?: ?(?:${ZONE}))?)?$`, 'i');

/** Reads an ISO 8601 date or time, as UTC unless it names a zone. Digits past the millisecond are dropped. */
export function parseTime(text: string, where: string): Date {
  const parts = ISO_8601.exec(text.trim())?.groups;
  if (!parts) throw unexpected(where, text, 'an ISO 8601 time such as 2026-01-05T10:00:00Z');
  const { year = '', month = '', day = '', hour = '00', minute = '00', second = '00', fraction = '' } = parts;
  const local = `${year}-${month}-${day}T${hour}:${minute}:${second}.${fraction.slice(0, 3).padEnd(3, '0')}Z`;
  const time = new Date(local);
  // Date rolls 30 February over into March, which shows when it is written out again.
  if (Number.isNaN(time.getTime()) || time.toISOString() !== local) {
    throw unexpected(where, text, 'a date and time that exist, in the order year, month, day');
  }
  const offset = Number(parts.zoneHour ?? 0) * 60 + Number(parts.zoneMinute ?? 0);
  time.setUTCMinutes(time.getUTCMinutes() + (parts.sign === '-' ? offset : -offset));
  if (time.getUTCFullYear() < 1 || time.getUTCFullYear() > 9999) {
    throw unexpected(where, text, 'a time in the years 1 to 9999, in UTC');
  }
  return time;
}
