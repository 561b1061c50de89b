import { LINEAR, LOGARITHMIC, type ValueAxis } from './axis.js';
import type { Shape } from './looks.js';

/** One value for each place on the axis, or null. */
export interface Line {
  key: string;
  colour: string;
  shape: Shape | null;
  /** A few characters, written at its end. */
  label?: string;
  values: (number | null)[];
  /** The key of the line that it branches off. It is dashed, and stands out with that one. */
  branchOf?: string;
}

/** A dashed level across the chart. */
export interface Rule {
  key: string;
  colour: string;
  value: number;
  label: string;
  /** The keys of the lines that it stands out with. */
  lines: readonly string[];
}

/** A ring around one point of a line, or a broad stroke along the stretch that ends there. */
export interface Mark {
  line: string;
  index: number;
  /** Where the stretch begins. */
  from?: number | undefined;
}

export type Span = readonly [from: number, to: number];

/** All that a chart draws. */
export interface Figure {
  /** The places on the axis. */
  labels: readonly string[];
  /** Written under the labels. */
  dates?: readonly string[];
  lines: readonly Line[];
  /** Places that are shaded, and what they are called. */
  band?: { span: Span; label: string } | undefined;
  rules?: readonly Rule[];
  marks?: readonly Mark[];
  /** Draws each value as a bar from zero. */
  hasBars?: boolean;
  isLog?: boolean;
  axisTitle?: string;
  /** The abbreviation of the values' unit. */
  unit?: string | null;
  /** For values that are not plain numbers. */
  valueAxis?: ValueAxis;
  zoom?: Span | undefined;
  /** The key of the line that stands out. */
  highlight?: string | undefined;
}

/** What the pointer or the keyboard is on: a line's point, or a rule. */
export interface Hit {
  kind: 'line' | 'rule';
  key: string;
  index: number;
  value: number;
}

export const valueAxisOf = ({ valueAxis, isLog }: Figure): ValueAxis =>
  valueAxis ?? (isLog ? LOGARITHMIC : LINEAR);

export const spanOf = ({ zoom, labels }: Figure): Span => zoom ?? [0, Math.max(labels.length - 1, 0)];

function isInSpan(figure: Figure, index: number): boolean {
  const [from, to] = spanOf(figure);
  return index >= from && index <= to;
}

/** A logarithmic axis has no place for zero or less. */
export const isDrawn = ({ isLog }: Figure, value: number | null | undefined): value is number =>
  value != null && (!isLog || value > 0);

export function pointAt(figure: Figure, line: Line, index: number): Hit | undefined {
  const value = line.values[index];
  return isInSpan(figure, index) && isDrawn(figure, value)
    ? { kind: 'line', key: line.key, index, value }
    : undefined;
}

/** The line's first point from `start` on, in one direction. */
export function pointFrom(figure: Figure, line: Line, start: number, step: 1 | -1): Hit | undefined {
  for (let index = start; index >= 0 && index < line.values.length; index += step) {
    const point = pointAt(figure, line, index);
    if (point) return point;
  }
  return undefined;
}
