import { type Rules, failsGate, type Outcome, outcomeOf } from '../gate/outcome.js';
import { shortHash } from '../git/history.js';
import { Experiment } from './experiment.js';
import type { Lab } from './lab.js';
import type { Observation } from './observation.js';

/** Gives the gate's verdict on a candidate, by measuring it, and one of its runs. */
export async function judgeByRuns(
  lab: Lab,
  base: string,
  candidate: string,
  rules: Rules,
): Promise<[Outcome, Observation]> {
  if (base !== candidate) lab.name(base, `the baseline (${shortHash(base)})`);
  const experiment = new Experiment(lab, base, candidate);
  const sample = await experiment.run(
    (item) => failsGate(item, rules.failOn ?? []) && !rules.isAccepted?.(item.test),
  );
  const suite = { ...lab.suite, metrics: experiment.series.map(({ metric }) => metric) };
  return [outcomeOf(suite, experiment.comparisons(), rules), sample];
}
