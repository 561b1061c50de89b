// The tests that stand witness to each run, and the speed that they agree on.
import { at, median, nth } from '../descriptive.js';
import { isFlat, MIN_STRETCH, onWorkingScale } from '../noise.js';
import { levelsOf, minus } from './levels.js';

/** One test's values, oldest first. */
export interface Measured {
  values: Float64Array;
  /** Which run each is from, numbered alike for all tests. Shards at one order are different runs. */
  runs: Uint32Array;
  /** How many of them are history. One after those is a candidate, from which nothing is learnt. */
  past: number;
}

export interface Witness extends Measured {
  logs: Float64Array;
  /** Its own level at each value, apart from what all tests share. */
  levels: Float64Array;
  /** How far that level has moved. */
  movement: number;
  /** Each of its runs' common factor, as a logarithm, going by the other witnesses alone. */
  factors: Float64Array;
}

export interface Panel {
  /** By test. */
  witnesses: Map<number, Witness>;
  /** By run: its witnesses, and where in their values it is. */
  seats: { witness: Witness; index: number }[][];
  /** By run, as logarithms; 0 where it has too few witnesses. */
  factors: Float64Array;
}

/** With fewer, one test's change would pass for the runner's. */
export const MIN_WITNESSES = 5;
/** More would cost time and tell little more. */
export const ENOUGH_WITNESSES = 48;

/** Nothing if a runner's speed cannot show in it. */
export function logsOf({ values, past }: Measured): Float64Array | undefined {
  if (past < MIN_STRETCH || isFlat(values.subarray(0, past))) return undefined;
  const { scaled } = onWorkingScale(values);
  return scaled === values ? undefined : scaled;
}

export function* choosePanel(
  tests: readonly number[],
  seriesOf: (test: number) => Measured | undefined,
  runCount: number,
): Generator<void, Panel> {
  const panel: Panel = {
    witnesses: new Map(),
    seats: Array.from({ length: runCount }, () => []),
    factors: new Float64Array(runCount),
  };
  const isShort = (run: number): boolean => (panel.seats[run]?.length ?? 0) < ENOUGH_WITNESSES;
  let shortRuns = runCount;
  // From all over the list, since tests with neighbouring names tend to be alike.
  const stride = Math.ceil(tests.length / ENOUGH_WITNESSES);
  for (let first = 0; first < stride && shortRuns > 0; first++) {
    for (let i = first; i < tests.length; i += stride) {
      const series = seriesOf(nth(tests, i));
      const logs = series?.runs.some(isShort) && logsOf(series);
      if (!series || !logs) continue;
      const witness = { ...series, logs, levels: flatLevel(logs, series.past), movement: 0, factors: logs };
      panel.witnesses.set(nth(tests, i), witness);
      series.runs.forEach((run, index) => {
        if (panel.seats[run]?.push({ witness, index }) === ENOUGH_WITNESSES) shortRuns--;
      });
    }
    yield;
  }
  return panel;
}

export function flatLevel(values: Float64Array, past: number): Float64Array {
  return new Float64Array(values.length).fill(median(values.subarray(0, past)));
}

/** Sketches a witness's level from what is left of its values without the common factor and some further effect. */
export function relevel(witness: Witness, rest = minus(witness.logs, witness.factors)): void {
  witness.levels = levelsOf(rest, witness.past);
  witness.movement = Math.max(...witness.levels) - Math.min(...witness.levels);
}

/** A run's factor is the median of its witnesses' distances from their levels. */
export function* fitFactors({ witnesses, seats, factors }: Panel): Generator<void> {
  for (const witness of witnesses.values()) witness.factors = new Float64Array(witness.logs.length);
  for (const [run, seated] of seats.entries()) {
    if (seated.length < MIN_WITNESSES) continue;
    // Tests that have stepped together would pull the median their way, so only the steadier half counts.
    const movements = Float64Array.from(seated, ({ witness }) => witness.movement).sort();
    const most = at(movements, Math.max(MIN_WITNESSES - 1, seated.length >> 1));
    const distanceOf = ({ witness, index }: (typeof seated)[number]): number =>
      at(witness.logs, index) - at(witness.levels, index);
    const steady = seated.filter(({ witness }) => witness.movement <= most);
    const distances = Float64Array.from(steady, distanceOf).sort();
    factors[run] = median(distances);
    for (const seat of seated) {
      seat.witness.factors[seat.index] =
        seat.witness.movement > most ? at(factors, run) : medianWithout(distances, distanceOf(seat));
    }
    yield;
  }
}

function medianWithout(sorted: Float64Array, own: number): number {
  const ranked = (rank: number): number => at(sorted, at(sorted, rank) < own ? rank : rank + 1);
  return (ranked((sorted.length - 2) >> 1) + ranked((sorted.length - 1) >> 1)) / 2;
}
