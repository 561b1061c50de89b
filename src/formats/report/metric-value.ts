import { MAX_VALUE_LENGTH } from './fields.js';
import type { MetricDefinition } from '../suite/definition.js';
import { isLongerThan } from '../syntax/text.js';

type MetricType = MetricDefinition['type'];

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const NOT_FINITE = /^[+-]?(?:nan|inf|infinity)$/i;
const STATUS_NAMES = ['PASS', 'FAIL', 'XFAIL'];

export const EXPECTED_VALUE: Record<MetricType, string> = {
  Real: 'a number such as 1234.5, with no unit or comma',
  Status: 'a whole number, PASS, FAIL or XFAIL',
  Hash: `a string of at most ${MAX_VALUE_LENGTH} characters`,
};

/** Gives NaN for a number that is not finite, and undefined for a value that the type does not take. */
export function toMetricValue(type: MetricType, value: unknown): number | string | undefined {
  if (typeof value === 'number') return fromNumber(type, value);
  if (typeof value !== 'string') return undefined;
  if (type === 'Hash') return isLongerThan(value, MAX_VALUE_LENGTH) ? undefined : value;
  const text = value.trim();
  if (DECIMAL.test(text)) return fromNumber(type, Number(text));
  if (NOT_FINITE.test(text)) return NaN;
  const status = type === 'Status' ? STATUS_NAMES.indexOf(text.toUpperCase()) : -1;
  return status >= 0 ? status : undefined;
}

function fromNumber(type: MetricType, value: number): number | undefined {
  if (!Number.isFinite(value)) return NaN;
  return type === 'Real' || (type === 'Status' && Number.isSafeInteger(value)) ? value : undefined;
}

/** The values of those of a test's samples that measured the metric and did not fail. */
export function passingValues(
  values: readonly unknown[] | undefined,
  statuses: readonly unknown[] | undefined,
): number[] {
  return (values ?? []).filter((value, i): value is number => typeof value === 'number' && !statuses?.[i]);
}
