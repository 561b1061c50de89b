// Baselines by ancestry.
import type { Command } from 'commander';
import { MAX_ANCESTORS } from '../../../formats/report/commit.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import type { Show } from '../../../stats/compare/sight.js';
import { countOf } from '../../terminal/output.js';
import { firstParentsFrom, resolveCommit, shortHash } from '../git/history.js';
import type { Place } from '../git/place.js';
import { projectRemote, tipOf } from '../git/remotes.js';
import type { Server } from '../remote/options.js';
import { fetchOrder } from '../remote/routes.js';
import { readLabel } from '../reports/placement.js';
import { knowsBranches } from '../suites/main-branch.js';
import type { Outcome } from './outcome.js';
import type { Extras } from './print.js';

export interface BaselineOptions {
  base?: string;
  baseline?: string;
}

/** A baseline of `POST /compare`. */
export interface Baseline {
  machine: string;
  order?: string;
  /** The commit to compare with, and its first-parent history, to fall back on. */
  ancestors?: string[];
}

export function addBaselineOptions(command: Command): Command {
  return command
    .option(
      '--base <ref>',
      "the branch to take the merge base with (default: the pull request's target, else main)",
      readLabel,
    )
    .option(
      '--baseline <order>',
      'the order or git ref to compare with, in place of the merge base',
      readLabel,
    );
}

/** It never has the commit's own results. */
export async function baselineAt(machine: string, base: string, { commit, hash }: Place): Promise<Baseline> {
  const history = await firstParentsFrom(base, MAX_ANCESTORS);
  return { machine, ancestors: history.filter((each) => each !== commit && each !== hash) };
}

/** `--baseline` names an order, or else a git ref. What is neither is left for the server to refuse. */
export async function baselineNamed(
  server: Server,
  suite: SuiteDefinition,
  machine: string,
  name: string,
): Promise<Baseline> {
  if (!knowsBranches(suite)) return { machine, order: name };
  const remote = await projectRemote(suite.repository).catch(() => undefined);
  const commit = (await resolveCommit(name)) ?? (await tipOf(name, remote));
  if (commit === undefined || (await fetchOrder(server, suite, name))) return { machine, order: name };
  return { machine, ancestors: await firstParentsFrom(commit, MAX_ANCESTORS) };
}

/** Says how many commits the order that was used is behind the one that was wanted. */
export function lagExtras({ ancestors = [] }: Baseline, { baseline_order: used }: Outcome): Extras {
  const lag = Math.max(ancestors.indexOf(used), 0);
  const noteOf = (show: Show): string =>
    `The baseline is ${countOf(lag, 'commit')} behind ${show(shortHash(ancestors[0] ?? ''))}, the commit to compare with, at which the machine has no such results. ` +
    `${lag === 1 ? 'That commit' : 'One of those commits'} may be to blame for a change.`;
  return {
    notes: (show) => (lag > 0 ? [noteOf(show)] : []),
    members: { lag: ancestors.length > 0 ? lag : null },
  };
}
