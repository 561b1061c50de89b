// The names and directions of the measures that no standard metric stands for.
import { standardSuite } from '../../suite/standard.js';

// Leaves room in a metric's 64 characters for the prefix, and for a number that tells two apart.
const LONGEST_NAME = 52;
const TAKEN = new Set([
  ...standardSuite('').metrics.flatMap(({ name, aliases }) => [name, ...aliases]),
  ...['name', 'profile'],
]);
const RATE = /(?:^|_)per_(?:[mun]?s|sec|second|min|minute)$/;
const RISING =
  /(?:^|_)(?:throughput|bandwidth|score|speedup|accuracy|hit_?rate|[kmgt]?flops|[firqt]ps)(?:_|$)/;

/** A valid name for a metric that is as near as can be to the measure's, and is no standard metric's. */
export function ownName(measure: string): string {
  const words = measure
    .replaceAll('/', ' per ')
    .replaceAll('%', ' percent ')
    .replace(/[^\p{L}\p{M}\p{N}_-]+/gu, '_');
  const cut = words.slice(0, LONGEST_NAME).replace(/^[^\p{L}\p{N}]+|[_\p{Cs}]+$/gu, '') || 'value';
  return TAKEN.has(cut) || cut.endsWith('_status') ? `custom_${cut.replace(/_status$/, '-status')}` : cut;
}

/** For a harness that does not say. Anything but a rate or a score is taken for a cost. */
export function seemsBiggerIsBetter(measure: string): boolean {
  const words = ownName(measure.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, '_'))
    .toLowerCase()
    .replaceAll('-', '_');
  return RATE.test(words) || RISING.test(words);
}
