// Made-up machines, and the loops that `lntq ab` and `lntq bisect` run on real ones.
import { Pairs } from '../../src/stats/paired/pairs.js';
import { Search } from '../../src/stats/paired/search.js';
import { isClear, standardOf, statusOf } from '../../src/stats/paired/verdict.js';
import { seeded } from '../../src/stats/random.js';

type Random = ReturnType<typeof seeded>;

/** Gives the factor by which one run is slow, and then that of each of its tests. */
export type Noise = (random: Random, run: number) => () => number;

export const NOISES = {
  none: () => () => 1,
  normal:
    ({ normal }) =>
    () =>
      Math.exp(0.05 * normal()),
  stalls: ({ normal, uniform }) => {
    const stall = uniform() < 0.05 ? 1.2 + 0.4 * uniform() : 1;
    return () => stall * Math.exp(0.05 * normal());
  },
  // Student's t with two degrees of freedom, and only ever slower.
  'heavy tails':
    ({ normal, uniform }) =>
    () =>
      1 + Math.abs((0.05 * normal()) / Math.sqrt(-Math.log(1 - uniform()))),
  'two modes':
    ({ normal, uniform }) =>
    () =>
      (uniform() < 0.3 ? 1.4 : 1) * Math.exp(0.01 * normal()),
  drift:
    ({ normal }, run) =>
    () =>
      1.03 ** run * Math.exp(0.01 * normal()),
  'a coarse timer':
    ({ uniform }) =>
    () =>
      uniform() < 0.5 ? 1 : 1.1,
} satisfies Record<string, Noise>;

const MAX_PAIRS = 100;

function machineOf(seed: number, noise: Noise) {
  const random = seeded(seed);
  const machine = {
    runs: 0,
    /** Each side's noise, in random order. */
    pair(count: number) {
      const sides = [0, 1].map(() => Array.from({ length: count }, noise(random, machine.runs++)));
      return (random.uniform() < 0.5 ? sides : sides.toReversed()) as [number[], number[]];
    },
  };
  return machine;
}

/** The candidate has these ratios, one for each test. */
export function ab(machine: number | ReturnType<typeof machineOf>, noise: Noise, ratios: number[]) {
  if (typeof machine === 'number') return ab(machineOf(machine, noise), noise, ratios);
  const entries = ratios.map(() => ({ pairs: new Pairs(), worse: 1 as const }));
  for (let count = 1; ; count++) {
    const [before, after] = machine.pair(ratios.length);
    entries.forEach(({ pairs }, i) => pairs.add(before[i]!, ratios[i]! * after[i]!));
    const standard = standardOf(
      entries.map(({ pairs }) => pairs),
      0.02,
    );
    const statuses = entries.map((entry) => statusOf(entry, standard));
    if (count === MAX_PAIRS || isClear(entries, standard, statuses.includes('regressed')))
      return { entries, standard, statuses, runs: machine.runs };
  }
}

/** `levels` has one for each commit, and NaN for a broken one. */
export async function bisect(seed: number, noise: Noise, levels: number[]) {
  const machine = machineOf(seed, noise);
  const last = levels.length - 1;
  const { entries, statuses } = ab(machine, noise, [levels[last]! / levels[0]!]);
  if (statuses[0] !== 'regressed') return { reason: 'none', before: 0, after: last, runs: machine.runs };
  const search = new Search(
    last,
    entries[0]!.pairs,
    async (before, after) => {
      const broken = [before, after].find((commit) => Number.isNaN(levels[commit]));
      if (broken !== undefined) return { broken };
      const [[one], [other]] = machine.pair(1);
      return [levels[before]! * one!, levels[after]! * other!];
    },
    MAX_PAIRS,
  );
  return { ...(await search.run()), runs: machine.runs };
}
