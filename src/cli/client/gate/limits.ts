// What the gate could not have seen, from a server that may be too old to say.
import {
  type Common,
  limitOf,
  sentencesOf,
  type Show,
  type Sight,
  sightOf,
} from '../../../stats/compare/sight.js';
import { countOf } from '../../terminal/output.js';
import { shortHash } from '../git/history.js';
import { type Comparison, isMissing, type Item } from './comparison.js';

export interface Examined extends Comparison {
  /** Null if the server does not give what it takes. */
  sight: Sight | null;
}

const NAMES_SHOWN = 20;

const UNSAID = 'server is too old to say what it would have missed';

export function withSight(comparison: Comparison, biggerIsBetter: boolean): Examined {
  if (comparison.common_factor === undefined) return { ...comparison, sight: null };
  const seen = comparison.items.map(({ test: name, expected = null, detectable = null }) => ({
    name,
    expected,
    detectable,
  }));
  return { ...comparison, sight: sightOf(seen, biggerIsBetter) };
}

const commonOf = ({ common_factor = null, common_detectable = null }: Comparison): Common => ({
  commonFactor: common_factor,
  commonDetectable: common_detectable,
});

export function sentencesAbout(comparison: Examined, show?: Show): string[] {
  return comparison.sight ? sentencesOf(comparison.sight, commonOf(comparison), show) : [`The ${UNSAID}.`];
}

/** The tests that the candidate lacks, and those whose baseline is from another order than `baselineOrder`. */
export function notesOn({ items }: Comparison, baselineOrder: string, show: Show = String): string[] {
  const listOf = (some: Item[]): string =>
    some
      .slice(0, NAMES_SHOWN)
      .map(({ test }) => show(test))
      .join(', ') + (some.length > NAMES_SHOWN ? ` and ${some.length - NAMES_SHOWN} more` : '');
  const missing = items.filter(isMissing);
  const earlier = new Set(items.flatMap(({ baseline_order: order }) => order ?? []));
  earlier.delete(baselineOrder);
  return [
    ...(missing.length > 0
      ? [
          `The candidate is missing ${countOf(missing.length, 'test')} that the baseline has: ${listOf(missing)}.`,
        ]
      : []),
    ...Array.from(earlier, (order) => {
      const filled = items.filter((item) => item.baseline_order === order);
      return `The baseline has no value for ${countOf(filled.length, 'test')}, so order ${show(shortHash(order))} stands in: ${listOf(filled)}. An order since then may be to blame for a change.`;
    }),
  ];
}

export function limitOfAll(comparisons: readonly Examined[], show?: Show): string {
  const sights = comparisons.flatMap((each) =>
    each.sight ? { ...each.sight, ...commonOf(each), metric: each.metric } : [],
  );
  return sights.length > 0 ? limitOf(sights, show) : `the ${UNSAID}`;
}
