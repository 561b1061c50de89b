// What the gate could not have seen, from a server that may be too old to say.
import {
  type Common,
  limitOf,
  sentencesOf,
  type Show,
  type Sight,
  sightOf,
} from '../../../stats/compare/sight.js';
import type { Comparison } from './comparison.js';

export interface Examined extends Comparison {
  /** Null if the server does not give what it takes. */
  sight: Sight | null;
}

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

export function limitOfAll(comparisons: readonly Examined[], show?: Show): string {
  const sights = comparisons.flatMap((each) =>
    each.sight ? { ...each.sight, ...commonOf(each), metric: each.metric } : [],
  );
  return sights.length > 0 ? limitOf(sights, show) : `the ${UNSAID}`;
}
