// A chart's vertical axis. uPlot's own invents a range for equal values, and repeats labels for close ones.
import { formatChange, timeUnitFor } from '../format.js';

type Range = [min: number, max: number];

export interface ValueAxis {
  /** What it covers, given the least and the greatest value. This is never empty. */
  rangeOf: (low: number, high: number) => Range;
  /** Where it has its lines. There is room for about `most`. */
  ticksOf: (min: number, max: number, most: number) => number[];
  labelsOf: (ticks: readonly number[], unit?: string | null) => string[];
}

/** A difference below this share of the values comes from rounding. */
const ROUNDING = 1e-12;
const MARGIN = 0.1;
/** So that a change too small to matter does not fill the chart. */
const LEAST_CHANGE = 0.01;

const countUp = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);

const powerOf = (value: number): number => Math.floor(Math.log10(value));

/** The margins do not reach across zero. */
function withMargins(low: number, high: number): Range {
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (size === 0) return [0, 1];
  const margin = MARGIN * (high - low > ROUNDING * size ? high - low : size);
  return [Math.max(low - margin, low < 0 ? -Infinity : 0), Math.min(high + margin, high > 0 ? Infinity : 0)];
}

const multiplesOf = (step: number, min: number, max: number): number[] =>
  countUp(Math.ceil(min / step), Math.floor(max / step)).map((i) => i * step);

/** At least two, if `most` is five or more. */
function roundTicks(min: number, max: number, most: number): number[] {
  const least = (max - min) / most;
  const steps = [1, 2, 5, 10].map((step) => step * 10 ** powerOf(least));
  return multiplesOf(steps.find((step) => step >= least) ?? least, min, max);
}

/** With as many digits as it takes to write each tick exactly. */
function numberLabels(ticks: readonly number[]): string[] {
  const isExtreme = ticks.some((tick) => tick !== 0 && (Math.abs(tick) < 1e-4 || Math.abs(tick) >= 1e15));
  const style = new Intl.NumberFormat('en', {
    notation: isExtreme ? 'scientific' : 'compact',
    maximumSignificantDigits: 15,
  });
  return ticks.map((tick) => (tick === 0 ? '0' : style.format(tick).replace('E', 'e')));
}

const EXACT = new Intl.NumberFormat('en', { maximumSignificantDigits: 13 });

/** Each time carries the unit that suits it, as in `200 ns`. */
function valueLabels(ticks: readonly number[], unit?: string | null): string[] {
  return numberLabels(ticks).map((label, i) => {
    const tick = ticks[i] ?? 0;
    const time = timeUnitFor(Math.abs(tick) * (1 + ROUNDING), unit);
    const size = Math.abs(tick) * (time?.factor ?? 1);
    if (!time || tick === 0) return label;
    return size < 1e-3 || size >= 1e6
      ? `${label} ${unit}`
      : `${EXACT.format(tick * time.factor)} ${time.unit}`;
  });
}

export const LINEAR: ValueAxis = { rangeOf: withMargins, ticksOf: roundTicks, labelsOf: valueLabels };

export const LOGARITHMIC: ValueAxis = {
  rangeOf(low, high) {
    const margin = Math.min(2, (high / low) ** (MARGIN / 2));
    if (high <= 2 * low) return withMargins(low, high);
    return [Math.max(low / margin, Number.MIN_VALUE), Math.min(high * margin, Number.MAX_VALUE)];
  },
  ticksOf(min, max, most) {
    if (max < 10 * min) return roundTicks(min, max, most);
    const [first, last] = [powerOf(min), powerOf(max)];
    return multiplesOf(Math.ceil((last - first) / most), first, last)
      .flatMap((power) => (last - first > 3 ? [1] : [1, 2, 5]).map((step) => step * 10 ** power))
      .filter((tick) => tick >= min && tick <= max);
  },
  labelsOf: valueLabels,
};

/** For a ratio's logarithm to base 2: round percentages, or doublings over a wide range. */
export const RATIO: ValueAxis = {
  rangeOf: (low, high) =>
    withMargins(Math.min(low, Math.log2(1 - LEAST_CHANGE)), Math.max(high, Math.log2(1 + LEAST_CHANGE))),
  ticksOf: (min, max, most) =>
    max - min > 2
      ? multiplesOf(Math.ceil((max - min) / most), min, max)
      : roundTicks(2 ** min - 1, 2 ** max - 1, most).map((change) => Math.log2(1 + change)),
  labelsOf: (ticks) => ticks.map((tick) => formatChange(2 ** tick - 1)),
};

/** In natural logarithms. Beyond a ratio of about this, the relative axis is pressed together. */
const KNEE = 0.2;
/** The relative axis covers this much each way, so that noise does not fill it. */
const LEAST_RELATIVE = 0.05;

/** Where a value's ratio to its level lies on the relative axis. A tenfold change leaves room to see one of 20%. */
export const placeOfRatio = (ratio: number): number => Math.asinh(Math.log(ratio) / KNEE);

const ratioAt = (place: number): number => Math.exp(KNEE * Math.sinh(place));

/** The first have the first claim to a tick. */
const ROUND_RATIOS = [
  [1, 1.2, 0.8, 2, 0.5, 10, 0.1, 1e3, 1e-3, 1.1, 0.9, 1.5, 0.7, 5, 0.2, 100, 0.01, 1.3, 0.6, 3],
  [1.05, 0.95, 1.15, 0.85, 1.02, 0.98, 1.04, 0.96, 1.01, 0.99, 1.03, 0.97, 1.005, 0.995],
].flat();

const PERCENT = new Intl.NumberFormat('en', {
  style: 'percent',
  signDisplay: 'exceptZero',
  maximumFractionDigits: 1,
});

/** For places from `placeOfRatio`. */
export const RELATIVE: ValueAxis = {
  rangeOf(low, high) {
    const [min, max] = [
      Math.min(low, placeOfRatio(1 - LEAST_RELATIVE)),
      Math.max(high, placeOfRatio(1 + LEAST_RELATIVE)),
    ];
    const margin = (MARGIN / 2) * (max - min);
    return [min - margin, max + margin];
  },
  ticksOf(min, max, most) {
    const ticks: number[] = [];
    for (const place of ROUND_RATIOS.map(placeOfRatio)) {
      const hasRoom = ticks.every((tick) => Math.abs(tick - place) > (max - min) / (1.5 * most));
      if (place >= min && place <= max && hasRoom) ticks.push(place);
    }
    return ticks.sort((a, b) => a - b);
  },
  labelsOf: (ticks) =>
    ticks.map(ratioAt).map((ratio) => (ratio > 2.5 ? `×${Math.round(ratio)}` : PERCENT.format(ratio - 1))),
};
