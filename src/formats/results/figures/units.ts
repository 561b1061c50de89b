import { quote } from '../../format-error.js';
import { toMetricValue } from '../../report/metric-value.js';
import { type Line, lineError } from '../reading/lines.js';

/** Both the micro sign and the Greek letter are in use. */
const SECOND_EXPONENTS = new Map([
  ['ps', -12],
  ['ns', -9],
  ['us', -6],
  ['\u00b5s', -6],
  ['\u03bcs', -6],
  ['ms', -3],
  ['s', 0],
]);
const LONG_UNITS = new Map([
  ['min', 60],
  ['hr', 3600],
  ['day', 86400],
]);

export const TIME_UNITS = 'ps, ns, us, µs, ms, s, min, hr or day';

/** Multiplies by a power of ten in decimal, as 533 * 1e-9 is not 5.33e-7 in binary. */
export function shift(value: number, places: number): number {
  if (!Number.isFinite(value)) return value;
  const [digits, exponent] = value.toExponential().split('e') as [string, string];
  return Number(`${digits}e${Number(exponent) + places}`);
}

/** Gives undefined for an unknown unit. */
export function toSeconds(time: number, unit: string): number | undefined {
  const exponent = SECOND_EXPONENTS.get(unit);
  if (exponent !== undefined) return shift(time, exponent);
  const seconds = LONG_UNITS.get(unit);
  return seconds === undefined ? undefined : time * seconds;
}

/** Converts a count in each `unit` of time. Gives undefined for an unknown unit. */
export function toPerSecond(rate: number, unit: string): number | undefined {
  const exponent = SECOND_EXPONENTS.get(unit);
  if (exponent !== undefined) return shift(rate, -exponent);
  const seconds = LONG_UNITS.get(unit);
  return seconds === undefined ? undefined : rate / seconds;
}

/** Takes the prefix out of a unit such as MiB/s or Kelem/s. Gives undefined for any other kind of unit. */
export function toPlainRate(rate: number, unit: string): number | undefined {
  const match = /^(?:([kKMGT])(i?))?(?:B|b|elem)\/s$/.exec(unit);
  if (!match) return undefined;
  const power = match[1] ? 'KMGT'.indexOf(match[1].toUpperCase()) + 1 : 0;
  return match[2] ? rate * 1024 ** power : shift(rate, 3 * power);
}

export function refuseComma(text: string, line: Line): void {
  if (!/^[+-]?[\d.]*,\d[\d.,]*$/.test(text)) return;
  throw lineError(
    line,
    `has the ambiguous number ${quote(text)}: a comma may mark thousands or decimals. Write it as in 1234.5`,
  );
}

export function numberOn(line: Line, text: string): number {
  refuseComma(text, line);
  const value = toMetricValue('Real', text);
  if (typeof value === 'number') return value;
  throw lineError(line, `has the value ${quote(text)}; expected a number such as 1234.5, with no unit`);
}

export function secondsOn(line: Line, time: string, unit: string): number {
  const seconds = toSeconds(numberOn(line, time), unit);
  if (seconds !== undefined) return seconds;
  throw lineError(line, `has the unknown unit ${quote(unit)}; expected ${TIME_UNITS}`);
}
