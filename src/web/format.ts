import type { MetricInfoFragment } from './generated/graphql.js';

const PRECISE = new Intl.NumberFormat('en', { maximumSignificantDigits: 5 });
const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const PERCENT = new Intl.NumberFormat('en', {
  style: 'percent',
  signDisplay: 'exceptZero',
  minimumFractionDigits: 1,
});

export const NOTHING = '–';

/** Each is a thousand times the one before. */
const TIME_UNITS = ['ps', 'ns', 'µs', 'ms', 's'];

/** For a time, the unit in which a value of this size is from 1 to 1,000, and what to multiply by to get there. */
export function timeUnitFor(
  size: number,
  given: string | null | undefined,
): { unit: string; factor: number } | undefined {
  const from = TIME_UNITS.indexOf(given?.replace(/^[uμ]s$/, 'µs') ?? '');
  if (from < 0) return undefined;
  const steps = size > 0 ? Math.floor(Math.log10(size) / 3) : 0;
  const to = Math.min(Math.max(from + steps, 0), TIME_UNITS.length - 1);
  return { unit: TIME_UNITS[to] ?? '', factor: 1000 ** (from - to) };
}

/** A time gets the unit that suits it, so a value beside it needs its unit too. */
export function formatValue(given: number | null | undefined, givenUnit?: string | null): string {
  if (given == null) return NOTHING;
  const { unit, factor } = timeUnitFor(Math.abs(given), givenUnit) ?? { unit: givenUnit, factor: 1 };
  const value = given * factor;
  const size = Math.abs(value);
  const isExtreme = size >= 1e15 || (size < 1e-6 && size > 0);
  const text = isExtreme ? value.toExponential(3) : (size >= 1e4 ? WHOLE : PRECISE).format(value);
  return unit ? `${text} ${unit}` : text;
}

/** A change that is given as a fraction. */
export function formatChange(fraction: number | null | undefined): string {
  if (fraction == null) return NOTHING;
  return Number.isFinite(fraction) ? PERCENT.format(fraction) : 'from 0';
}

export const formatDate = (time: string): string => time.slice(0, 10);

export const formatTime = (time: string): string => `${time.slice(0, 16).replace('T', ' ')} UTC`;

/** A commit's hash is cut as git cuts it. */
export const shortOrder = (value: string): string =>
  /^[0-9a-f]{32,}$/.test(value) ? value.slice(0, 8) : value;

export const formatOrder = ({ value, tag }: { value: string; tag?: string | null }): string =>
  tag ? `${shortOrder(value)} (${tag})` : shortOrder(value);

export const countOf = (count: number, noun: string): string =>
  `${WHOLE.format(count)} ${noun}${count === 1 ? '' : 's'}`;

/** `NOT_TO_BE_FIXED` as `Not to be fixed`. */
export const wordsOf = (name: string): string =>
  name.charAt(0).toUpperCase() + name.slice(1).toLowerCase().replaceAll('_', ' ');

/** For a table. A time carries its own unit, and any other unit goes in the heading. */
export const unitInCells = ({ unitAbbrev }: Pick<MetricInfoFragment, 'unitAbbrev'>): string | null =>
  timeUnitFor(1, unitAbbrev) ? unitAbbrev : null;

export function titleOf(metric: Pick<MetricInfoFragment, 'displayName' | 'unit' | 'unitAbbrev'>): string {
  const unit = metric.unit ?? metric.unitAbbrev;
  return unit ? `${metric.displayName} (${unit})` : metric.displayName;
}
