import type { MetricInfoFragment } from './generated/graphql.js';

const PRECISE = new Intl.NumberFormat('en', { maximumSignificantDigits: 5 });
const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const PERCENT = new Intl.NumberFormat('en', {
  style: 'percent',
  signDisplay: 'exceptZero',
  minimumFractionDigits: 1,
});

export const NOTHING = '–';

export function formatValue(value: number | null | undefined, unit?: string | null): string {
  if (value == null) return NOTHING;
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

export function titleOf(metric: Pick<MetricInfoFragment, 'displayName' | 'unit' | 'unitAbbrev'>): string {
  const unit = metric.unit ?? metric.unitAbbrev;
  return unit ? `${metric.displayName} (${unit})` : metric.displayName;
}
