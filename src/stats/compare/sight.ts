// What a comparison could not have seen, in figures and in the words that the commands and the pages share.
import { median, relativeChange } from '../descriptive.js';

export interface Seen {
  name: string;
  /** Null if the test was not judged. */
  expected: number | null;
  detectable: number | null;
}

/** How the candidate's run went as a whole. */
export interface Common {
  /** How much slower than usual it was; null with too few tests to tell. */
  commonFactor: number | null;
  /** The largest slowdown of all tests together that would be put down to the runner; null if none would. */
  commonDetectable: number | null;
}

export interface Sight {
  /** How many tests were judged. */
  judged: number;
  /** How many were not, being failed or on one side only. */
  unjudged: number;
  /** The judged ones' median detectable change; null if half or more have none. */
  typical: number | null;
  /** Those that would have passed though twice as bad. */
  blind: string[];
}

/** Makes a name safe for where the sentence goes. */
export type Show = (name: string) => string;

/** How the limit of a pass starts if the pass means nothing. */
export const UNTOLD = 'it could not tell';

const NAMES_SHOWN = 5;
/** A run this near to the usual speed is not called faster or slower. */
const AS_USUAL = 0.005;

/** The change that a verdict goes by; null if the test was not judged. */
export const changeFromExpected = (expected: number | null, candidate: number | null): number | null =>
  expected === null || candidate === null ? null : relativeChange(expected, candidate);

export function sightOf(items: readonly Seen[], biggerIsBetter: boolean): Sight {
  const twiceAsBad = biggerIsBetter ? 0.5 : 1;
  const judged = items.filter(({ expected }) => expected !== null);
  const leastOf = ({ detectable }: Seen): number => detectable ?? Infinity;
  const typical = median(judged.map(leastOf));
  return {
    judged: judged.length,
    unjudged: items.length - judged.length,
    typical: Number.isFinite(typical) ? typical : null,
    blind: judged.filter((item) => leastOf(item) > twiceAsBad).map(({ name }) => name),
  };
}

export function sentencesOf(sight: Sight, common: Common, show: Show = String): string[] {
  const { judged, unjudged, typical, blind } = sight;
  if (judged === 0) return ['This could not tell: no test was judged.'];
  const missed = `This would have missed ${missedOf(typical)} in a typical test.`;
  const which = `which could be twice as bad and still pass: ${listOf(blind, show)}.`;
  const limits = isBlind(sight)
    ? [...(typical === null ? [] : [missed]), `This could not tell. It is blind to every test, ${which}`]
    : [missed, ...(blind.length > 0 ? [`It is blind to ${testsOf(blind.length)}, ${which}`] : [])];
  const left =
    unjudged > 0 ? [`It did not judge ${testsOf(unjudged)} that failed or that only one side has.`] : [];
  return [...limits, ...left, ...runSentencesOf(common)];
}

/** The limit of a pass over some metrics, as a clause. It goes by the metric that was seen worst. */
export function limitOf(
  sights: readonly (Sight & Common & { metric: string })[],
  show: Show = String,
): string {
  const judged = sights.filter((sight) => sight.judged > 0);
  const of = (some: typeof sights): string => {
    const metrics = some.map(({ metric }) => metric);
    return sights.length > 1 ? ` of ${listOf(metrics, show)}` : '';
  };
  const unseen = judged.filter(isBlind);
  if (unseen.length > 0) return `${UNTOLD}, being blind to every test${of(unseen)}`;
  const [worst] = judged.toSorted((a, b) => (b.typical ?? Infinity) - (a.typical ?? Infinity));
  if (!worst) return `${UNTOLD}, as no test was judged`;
  const { size } = new Set(judged.flatMap(({ blind }) => blind));
  const together = Math.max(...judged.map(togetherOf));
  const unjudged = Math.max(...sights.map((sight) => sight.unjudged));
  return [
    `it would have missed ${missedOf(worst.typical)} in a typical test${of([worst])}`,
    ...(together > (worst.typical ?? Infinity)
      ? [`or under ${percentOf(together)} in most tests at once`]
      : []),
    ...(size > 0 ? [`and is blind to ${testsOf(size)}`] : []),
    ...(unjudged > 0 ? [`and did not judge ${testsOf(unjudged)}`] : []),
  ].join(', ');
}

/** The slowdown of all tests that may be in this run already, or could be added, and pass for the runner's. */
function togetherOf({ commonFactor: factor, commonDetectable: room }: Common): number {
  return room ? Math.max(factor ?? 1, 1) * (1 + room) - 1 : 0;
}

function runSentencesOf({ commonFactor: factor, commonDetectable: room }: Common): string[] {
  if (factor === null) return [];
  const size = Math.abs(factor - 1);
  const run = `The whole run was ${size < AS_USUAL ? 'as fast as' : `${percentOf(size)} ${factor > 1 ? 'slower' : 'faster'} than`} usual`;
  if (!room) return [`${run}.`];
  // There is room for a slowdown even in a run too fast for any runner, so only a slow run is known to be excused.
  const isExcused = factor > 1 && size >= AS_USUAL;
  return [
    `${run}${isExcused ? ', which was put down to the runner' : ''}.`,
    `A further slowdown of up to ${percentOf(room)} in all tests together would have been taken for a slow runner.`,
  ];
}

const isBlind = ({ judged, blind }: Sight): boolean => blind.length === judged;

const testsOf = (count: number): string => `${count} test${count === 1 ? '' : 's'}`;

const percentOf = (fraction: number): string => `${Number((100 * fraction).toPrecision(2))}%`;

function missedOf(typical: number | null): string {
  if (typical === null) return 'a change of any size';
  return `a change under about ${percentOf(typical)}`;
}

function listOf(names: readonly string[], show: Show): string {
  const shown = names.slice(0, NAMES_SHOWN).map((name) => show(name));
  return shown.join(', ') + (names.length > shown.length ? ` and ${names.length - shown.length} more` : '');
}
