import { AGGREGATES } from '../../../stats/aggregates.js';
import { placeOfRatio } from '../../chart/axis.js';
import type { Line, Rule, Span } from '../../chart/figure.js';
import type { Trace } from './traces.js';
import type { View } from './view.js';

type Scale = Exclude<View['scale'], 'auto'>;

/** How many of a trace's last values in sight make its level. */
const LEVEL_LENGTH = 100;
/** Traces whose levels are further apart than this would press each other flat. */
const UNLIKE_RATIO = 2;
const WIDE_RATIO = 200;

/** The median of its last positive values in sight, if it has any. */
function levelOf({ values }: Line, [from, to]: Span): number | undefined {
  const positive = values.slice(from, to + 1).filter((value): value is number => value !== null && value > 0);
  return positive.length > 0 ? AGGREGATES.median(positive.slice(-LEVEL_LENGTH)) : undefined;
}

/** The scale that shows a step best, of those that leave out no value. One test's machines are there to be compared. */
export function bestScaleFor(lines: readonly Line[], shown: readonly Trace[]): Scale {
  const lists = lines.map(({ values }) => values.filter((value) => value !== null));
  const values = lists.flat();
  if (values.length === 0 || AGGREGATES.min(values) <= 0) return 'linear';
  const levels = lines.flatMap((line) => levelOf(line, [0, Infinity]) ?? []);
  // With one value each, all the traces would lie on one spot.
  const hasHistory = lists.some(({ length }) => length > 1);
  const isOneTest = shown.every(({ test }) => test === shown[0]?.test);
  if (hasHistory && !isOneTest && AGGREGATES.max(levels) > UNLIKE_RATIO * AGGREGATES.min(levels))
    return 'relative';
  return AGGREGATES.max(values) > WIDE_RATIO * AGGREGATES.min(values) ? 'log' : 'linear';
}

/** The key of the trace that a line belongs to. */
export const traceOf = ({ key, branchOf }: Line): string => branchOf ?? key;

/** Each trace's level, by its key. A branch goes by the main line's, unless that has none in sight. */
export function levelsOf(lines: readonly Line[], span: Span): Map<string, number> {
  const levels = new Map<string, number>();
  for (const line of lines) {
    const level = levels.get(traceOf(line)) ?? levelOf(line, span);
    if (level) levels.set(traceOf(line), level);
  }
  return levels;
}

/** Where a value lies on the relative axis, which has no place for zero or less. */
export const relativeTo = (level: number | undefined, value: number | null): number | null =>
  level && value !== null && value > 0 ? placeOfRatio(value / level) : null;

/** The same lines and rules on the relative axis. There, a rule lies at another height for each of its lines. */
export function relativeOf<R extends Rule>(
  lines: readonly Line[],
  rules: readonly R[],
  levels: ReadonlyMap<string, number>,
): { lines: Line[]; rules: R[] } {
  return {
    lines: lines.map((line) => {
      const level = levels.get(traceOf(line));
      return { ...line, values: line.values.map((value) => relativeTo(level, value)) };
    }),
    rules: rules.flatMap((rule) =>
      rule.lines.flatMap((line) => {
        const value = relativeTo(levels.get(line), rule.value);
        return value === null ? [] : { ...rule, key: `${rule.key} ${line}`, lines: [line], value };
      }),
    ),
  };
}
