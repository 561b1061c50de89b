// From two ends to the commit between them that made the change.
import { Search, type Measure } from '../../../stats/paired/search.js';
import { printDetails, printWarning } from '../../terminal/output.js';
import { isRegressed } from '../gate/comparison.js';
import { changeOf } from '../gate/print.js';
import { shortHash } from '../git/history.js';
import { Experiment } from '../measure/experiment.js';
import { Broken, type Lab, OutOfTime } from '../measure/lab.js';
import { DEFAULT_MAX_RUNS } from '../measure/options.js';
import type { Series } from '../measure/series.js';
import { seriesKey } from '../suites/suite.js';

export type Reason =
  'confirmed' | 'broken' | 'undone' | 'spread' | 'budget' | 'same' | 'opposite' | 'unsure' | 'unmeasured';

export interface Finding {
  status: 'found' | 'range' | 'not_reproduced' | 'unknown';
  reason: Reason;
  culprit: string | null;
  /** Oldest first. */
  candidates: string[];
  /** The ends that were measured. */
  good: string;
  bad: string;
  direction: 'regressed' | 'improved' | null;
  /** Across the step that was confirmed, or else between the ends. Null unless the values are positive. */
  ratio: number | null;
  ends_ratio: number | null;
  test: string | null;
  metric: string | null;
  broken: string[];
  runs: number;
}

/** A commit that has worked is tried this often in a row before it is given up. */
const TRIES = 3;
/** The same, for a test that at times had no value at the ends. */
const FLAKY_TRIES = 30;

/** `line` has the good end first, and the bad one last. `wanted` is the direction to look for, if only one will do. */
export async function hunt(lab: Lab, line: string[], wanted?: Finding['direction']): Promise<Finding> {
  const last = line.length - 1;
  const [good = '', bad = ''] = [line[0], line[last]];
  const ends = new Experiment(lab, good, bad);
  await ends.run(isRegressed);
  const { standard } = ends;
  const all = ends.series.map((series) => ({ series, ...series.outlineBy(standard) }));
  const sizeOf = ({ series }: (typeof all)[number]): number => Math.abs(series.pairs.estimate) || 0;
  all.sort((a, b) => sizeOf(b) - sizeOf(a));
  const having = (status: string): (typeof all)[number] | undefined =>
    all.find((each) => each.status === status);
  const anyChange = having('regressed') ?? having('improved');
  const changed = wanted ? having(wanted) : anyChange;
  const doubtful = having('inconclusive');
  const lost = having('failed') ?? having('removed') ?? (having('unchanged') ? undefined : all[0]);
  const shown = changed ?? anyChange ?? doubtful ?? lost ?? all[0];
  const ratio = shown?.series.isPositive() ? shown.ratio : null;
  const direction = shown?.status === 'regressed' || shown?.status === 'improved' ? shown.status : null;
  const about = {
    good,
    bad,
    direction,
    ends_ratio: ratio,
    test: shown?.test ?? null,
    metric: shown?.series.metric.name ?? null,
  };

  if (!changed) {
    const reason = anyChange ? 'opposite' : doubtful ? 'unsure' : lost ? 'unmeasured' : 'same';
    const status = reason === 'same' || reason === 'opposite' ? 'not_reproduced' : 'unknown';
    return { status, reason, culprit: null, candidates: [], ratio, ...about, broken: [], runs: lab.runs };
  }

  const { series } = changed;
  const search = new Search(
    last,
    series.pairs,
    measurerOf(lab, line, series),
    lab.options.maxRuns ?? DEFAULT_MAX_RUNS,
  );
  lab.estimate = () => {
    const { after, chance } = search.belief.leader();
    const likeliest = `${shortHash(line[after] ?? '')} (${Math.floor(100 * chance)}%)`;
    return `The likeliest cause of ${ratio === null ? 'the change' : changeOf(ratio - 1)} in ${series.test} is ${likeliest}`;
  };
  const answer = await search.run().catch((error: unknown) => {
    if (!(error instanceof OutOfTime)) throw error;
    printWarning(error.isHang ? error.message : '--max-time ran out');
    printDetails(error.details);
    return search.soFar();
  });
  const candidates = line.slice(answer.before + 1, answer.after + 1);
  const isConfirmed = answer.reason === 'confirmed';
  const culprit = isConfirmed && candidates.length === 1 ? (candidates[0] ?? null) : null;
  return {
    status: culprit ? 'found' : 'range',
    reason: isConfirmed && !culprit ? 'broken' : answer.reason,
    culprit,
    candidates,
    ratio:
      (isConfirmed || answer.reason === 'undone') && ratio !== null ? Math.exp(answer.difference) : ratio,
    ...about,
    broken: line.filter((_, i) => search.belief.broken.has(i)),
    runs: lab.runs,
  };
}

class NoValue extends Broken {}

function measurerOf(lab: Lab, line: string[], { test, metric, gaps }: Series): Measure {
  const isFlaky = gaps.before.includes(1) || gaps.after.includes(1);
  const ends = [line[0], line.at(-1)];
  const hasWorked = new Set(ends);

  async function valuesOf(commits: [string, string]): Promise<[number, number]> {
    const observations = await lab.pair(...commits);
    return commits.map((commit, side) => {
      const value = observations[side]?.readings.get(seriesKey(metric.name, test))?.value;
      if (value == null)
        throw new NoValue(commit, `A run of ${shortHash(commit)} has no ${metric.name} for ${test}`);
      hasWorked.add(commit);
      return value;
    }) as [number, number];
  }

  return async (before, after) => {
    for (let tries = 1; ; tries++) {
      try {
        return await valuesOf([line[before] ?? '', line[after] ?? '']);
      } catch (error) {
        if (!(error instanceof Broken)) throw error;
        if (hasWorked.has(error.commit) && tries < TRIES) continue;
        if (isFlaky && error instanceof NoValue && tries < FLAKY_TRIES) continue;
        if (ends.includes(error.commit)) throw error;
        printWarning(`${error.message}. The search goes around that commit`);
        printDetails(error.details);
        return { broken: line.indexOf(error.commit) };
      }
    }
  };
}
