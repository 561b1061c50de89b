import { expect, test } from '@jest/globals';
import { rhythmOf } from '../../src/stats/silence.js';
import { range } from '../support/suite.js';

const HOUR = 3_600_000;
const MONDAY = Date.parse('2026-03-02T00:00:00Z');

/** How many hours after the last of these hours it counts as silent. */
function patienceAfter(hours: number[]) {
  const starts = hours.map((hour) => MONDAY + hour * HOUR).toReversed();
  const rhythm = rhythmOf(starts);
  return rhythm && (rhythm.silentFrom - starts[0]!) / HOUR;
}

const nightly = (days: number[]) => days.map((day) => 24 * day + 2);
const weekdays = (days: number) => range(days).filter((day) => day % 7 < 5);

test('a machine is silent after three of its usual gaps, and six hours at the least', () => {
  expect(patienceAfter(nightly(range(30)))).toBe(72);
  expect(patienceAfter(range(200))).toBe(6);
  expect(patienceAfter(range(8).map((week) => 168 * week))).toBe(3 * 168);
});

test('a few runs tell nothing', () => {
  expect([[], [0], [0, 1, 2, 3]].map(patienceAfter)).toEqual([undefined, undefined, undefined]);
});

test('weekends do not count for a machine that has never run in one', () => {
  expect(patienceAfter(nightly(weekdays(5)))).toBe(72 + 48);
  expect(patienceAfter(nightly(weekdays(22)))).toBe(72);
});

test('nights and weekends that it usually takes off are allowed for, in any time zone', () => {
  const officeHours = (days: number, from: number) =>
    weekdays(days).flatMap((day) => range(9).map((hour) => 24 * day + from + hour));
  expect(patienceAfter(officeHours(16, 9))).toBe(24);
  expect(patienceAfter(officeHours(19, -4))).toBeGreaterThan(64);
});

test('neither one outage nor the habits of long ago hide a silence', () => {
  expect(patienceAfter(nightly([...range(12), ...range(10).map((day) => day + 25)]))).toBe(72);
  expect(
    patienceAfter(nightly([...range(9).map((month) => 30 * month), ...range(40).map((day) => day + 300)])),
  ).toBe(72);
});
