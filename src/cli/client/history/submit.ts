// Storing github-action-benchmark's data.js.
import { quote } from '../../../formats/format-error.js';
import type { Report } from '../../../formats/report/report.js';
import type { ActionHistory } from '../../../formats/results/action-history.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { CommandError } from '../../terminal/errors.js';
import { countOf, printMessage, printProgress, printResult, printWarning } from '../../terminal/output.js';
import { webAddress } from '../git/remotes.js';
import type { Server } from '../remote/options.js';
import { analyseSkipped, branchOf, mainLineOf, postRun, runsOn } from '../remote/routes.js';
import { fit } from '../reports/fit.js';
import type { PlacementOptions } from '../reports/placement.js';
import type { SendOptions } from '../reports/send.js';
import type { Creator } from '../suites/create.js';
import { type GitSettings, gitSettingsHere } from '../suites/main-branch.js';
import { firstOrderField, type SuiteFor } from '../suites/suite.js';
import type { HistorySource } from './read.js';
import { newReports, runsOf, sharedTestIn } from './runs.js';
import { commitsOf, countMisplaced, positionsInGit, positionsOf } from './sequence.js';

type Options = PlacementOptions & SendOptions;

export interface Destination {
  server: Server;
  suiteFor: SuiteFor;
  creator: Creator | undefined;
}

/** Nothing is sent until all of it has been read. Gives the suite and the machines that have it. */
export async function submitHistory(
  { server, suiteFor, creator }: Destination,
  label: string,
  source: HistorySource,
  options: Options,
): Promise<{ suite: SuiteDefinition; machines: string[] }> {
  if ((options.order ?? options.branch ?? options.merge) !== undefined)
    throw new CommandError(
      'A history names its own commits, so --order, --branch and --merge do not go with it',
    );
  const { history } = source;
  const runs = runsOf(history, options.machine);
  if (runs.length === 0) throw new CommandError('The history has no entries');
  const whole = await fit(source, await suiteFor(undefined), { machine: 'any', order: '0' }, options.create);
  for (const warning of [...whole.report.warnings, sharedTestIn(runs)])
    if (warning) printWarning(`${label}: ${warning}`);

  const machines = [...new Set(runs.map(({ machine }) => machine))];
  const earlier = await Promise.all(machines.map((machine) => runsOn(server, whole.suite, machine)));
  const orders = await mainLineOf(server, whole.suite);
  const fresh = newReports(runs, whole.suite, earlier.flat());
  const hashOf = ({ order }: Report): string => order.fields[firstOrderField(whole.suite)] ?? '';
  const reports = new Map<string, Report[]>();
  for (const report of fresh) reports.set(hashOf(report), [...(reports.get(hashOf(report)) ?? []), report]);

  const commits = commitsOf(history);
  const inGit = await positionsInGit(reports.size > 0 ? commits.map(({ hash }) => hash) : []);
  const git = creator && (await gitSettingsFor(history, whole.suite, inGit.size > 0));
  const suite = (git && (await creator.create(whole.suite, git))) ?? whole.suite;
  const positions = positionsOf(commits, inGit, orders);
  const onMainLine = new Set(orders.map(({ value }) => value));

  const guessed = new Set<string>();
  let count = 0;
  for (const { hash } of commits.filter((commit) => reports.has(commit.hash))) {
    // The action does not say what it measured a commit for, and a pull request's must stay off the main line.
    const branch = onMainLine.has(hash) ? undefined : await branchOf(server, suite, hash);
    if (branch) {
      printWarning(`${label}: Commit ${hash} is left out, as the suite has it on branch ${quote(branch)}`);
      continue;
    }
    if (!onMainLine.has(hash) && !inGit.has(hash)) guessed.add(hash);
    for (const report of reports.get(hash) ?? []) {
      printProgress(`${label}: storing run ${++count} of ${fresh.length}`);
      const order = { ...report.order, position: positions.get(hash) ?? null };
      const query = { on_existing_run: 'create', detect: 'false' };
      printResult((await postRun(server, suite, { ...report, order }, query)).url);
    }
  }
  // Even if nothing was new, since an earlier command may have been stopped just before this.
  if (!options.ignoreRegressions)
    for (const machine of machines) await analyseSkipped(server, suite, machine);

  const misplaced = guessed.size > 0 ? countMisplaced(commits, guessed, await mainLineOf(server, suite)) : 0;
  if (misplaced > 0) {
    printWarning(
      `${label}: The suite's orders now depart from the history's sequence at ${countOf(misplaced, 'commit')} that no clone could place. ` +
        'Send each history to a new suite from a whole clone of the repository, or correct their order_position',
    );
  }
  printMessage(
    `${label}: stored ${countOf(count, 'new run')} of ${runs.length} in ${suite.name}, ` +
      `for machine${machines.length > 1 ? 's' : ''} ${machines.map(quote).join(', ')}`,
  );
  return { suite, machines };
}

/** The folder that the command runs in counts only if it is a clone of the history's repository. */
async function gitSettingsFor(
  history: ActionHistory,
  suite: SuiteDefinition,
  hasCommits: boolean,
): Promise<GitSettings> {
  const repository = webAddress(history.repository ?? '') ?? null;
  const here = await gitSettingsHere({ ...suite, repository: suite.repository ?? repository });
  const isOurs = hasCommits || (repository !== null && here.repository === repository);
  return isOurs ? { ...here, repository: repository ?? here.repository } : { repository };
}
