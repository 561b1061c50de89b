// Numbers as they stand on a line of text.
import { type FormatError, quote } from '../../format-error.js';
import { toMetricValue } from '../../report/metric-value.js';
import { type Line, lineError } from '../reading/lines.js';
import type { Collector } from '../collector.js';
import { type Figure, standardFigure } from './standard.js';
import { TIME_UNITS, toSeconds } from './units.js';

const GROUPED = /^[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/;

export function refuseComma(text: string, line: Line): void {
  if (!/^[+-]?[\d.]*,\d[\d.,]*$/.test(text)) return;
  throw lineError(
    line,
    `has the ambiguous number ${quote(text)}: a comma may mark thousands or decimals. Write it as in 1234.5`,
  );
}

/** For the harnesses that mark thousands with commas in every locale, where they are not ambiguous. */
export function ungroup(number: string): string {
  return GROUPED.test(number) ? number.replaceAll(',', '') : number;
}

export function numberOn(line: Line, text: string): number {
  refuseComma(text, line);
  const value = toMetricValue('Real', text);
  if (typeof value === 'number') return value;
  throw lineError(line, `has the value ${quote(text)}; expected a number such as 1234.5, with no unit`);
}

/** For a harness that can be given a measure of any kind. A garbled unit of time is not taken for one. */
export function figureOn(line: Line, text: string, unit: string, results: Collector): Figure {
  const value = numberOn(line, text);
  const standard = standardFigure(value, unit);
  if (standard) return standard;
  if (!/^(?!.s(?:\/iter)?$)[\w%-]+(?:\/\w+)?$/.test(unit)) throw unknownUnit(line, unit);
  return [results.ownMetric(unit, unit), value];
}

export function secondsOn(line: Line, time: string, unit: string): number {
  const seconds = toSeconds(numberOn(line, time), unit);
  if (seconds !== undefined) return seconds;
  throw unknownUnit(line, unit);
}

function unknownUnit(line: Line, unit: string): FormatError {
  return lineError(line, `has the unknown unit ${quote(unit)}; expected ${TIME_UNITS}`);
}
