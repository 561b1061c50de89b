import type { VNode } from 'preact';
import { Select } from '../../components/controls.js';
import { formatTime } from '../../format.js';
import { setParams } from '../../url.js';

const DAY_MS = 86_400_000;

const PERIODS = [
  ['1d', 'The last day'],
  ['3d', 'The last 3 days'],
  ['7d', 'The last week'],
  ['30d', 'The last 30 days'],
] as const;

/** The address's `since` is one of the periods, or a time, as in a link from the webhook. Anything else is a day. */
export function periodOf(since: string | null): string {
  if (PERIODS.some(([value]) => value === since)) return since ?? '1d';
  const time = /^\d{4}-/.test(since ?? '') ? Date.parse(since ?? '') : NaN;
  return time > 0 ? new Date(time).toISOString() : '1d';
}

const isTime = (period: string): boolean => !period.endsWith('d');

export const startOf = (period: string): string =>
  isTime(period) ? period : new Date(Date.now() - parseInt(period) * DAY_MS).toISOString();

export function PeriodSelect({ period }: { period: string }): VNode {
  const choices = isTime(period) ? [...PERIODS, [period, `Since ${formatTime(period)}`] as const] : PERIODS;
  return (
    <Select label="Period" value={period} choices={choices} onChange={(since) => setParams({ since })} />
  );
}
