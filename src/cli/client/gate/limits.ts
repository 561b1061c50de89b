// What the gate could not have seen, from a server that may be too old to say.
import { limitOf, sentencesOf, type Show, type Sight, sightOf } from '../../../stats/compare/sight.js';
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

export function sentencesAbout(comparison: Examined, show?: Show): string[] {
  const {
    sight,
    common_factor: commonFactor = null,
    common_detectable: commonDetectable = null,
  } = comparison;
  return sight ? sentencesOf(sight, { commonFactor, commonDetectable }, show) : [`The ${UNSAID}.`];
}

export function limitOfAll(comparisons: readonly Examined[], show?: Show): string {
  const sights = comparisons.flatMap(({ metric, sight, common_factor = null, common_detectable = null }) =>
    sight ? { ...sight, metric, commonFactor: common_factor, commonDetectable: common_detectable } : [],
  );
  return sights.length > 0 ? limitOf(sights, show) : `the ${UNSAID}`;
}
