// Which standard metric a unit stands for.
import { toBytes, toCount, toPerSecond, toSeconds } from './units.js';

export type Figure = [metric: string, value: number];

const AN_OPERATION = /^(?:op|iter|iteration|call|run)$/i;
const COUNTS: [RegExp, string][] = [
  [/^(?:allocs?|allocations?|allocs_per_iter)$/i, 'allocations'],
  [/^(?:instructions?|instrs?|insns?)$/i, 'instructions'],
  [/^(?:cpu[-_ ])?cycles?$/i, 'cycles'],
];

/** Gives undefined for a unit that no standard metric has. Plain bytes are one, as they may be any size. */
export function standardFigure(value: number, unit: string): Figure | undefined {
  const [what = '', per, ...more] = spelledOut(unit.trim()).split(/\s*\/\s*|\s+per\s+/i);
  if (more.length > 0) return undefined;
  const seconds = toSeconds(value, what);
  const rate = per === undefined ? undefined : toPerSecond(value, per);
  if (seconds !== undefined) return rate === undefined ? ['execution_time', seconds] : undefined;
  if (rate !== undefined) {
    const bytes = toBytes(rate, what);
    return bytes === undefined ? ['score', toCount(rate, what)] : ['bytes_per_second', bytes];
  }
  if (per !== undefined && !AN_OPERATION.test(per)) return undefined;
  const bytes = per !== undefined && /B|byte/.test(what) ? toBytes(value, what) : undefined;
  if (bytes !== undefined) return ['mem_bytes', bytes];
  const count = countMetricOf(what);
  return count === undefined ? undefined : [count, value];
}

/** The standard metric for a counter that a harness names, such as `CYCLES`. */
export function countMetricOf(counter: string): string | undefined {
  return COUNTS.find(([spellings]) => spellings.test(counter))?.[1];
}

function spelledOut(unit: string): string {
  if (/^(?:hz|[firqt]ps)$/i.test(unit)) return 'ops/s';
  return unit.replace(/^([kKMGT]i?)?([bB])ps$/, '$1$2/s');
}
