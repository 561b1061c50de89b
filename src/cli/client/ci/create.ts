// `ci --create`.
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { withMetrics } from '../../../formats/suite/metrics.js';
import { quote } from '../../../formats/format-error.js';
import { CommandError } from '../../terminal/errors.js';
import { printWarning } from '../../terminal/output.js';
import type { Candidate } from '../gate/candidate.js';
import type { Checkout, Place } from '../git/place.js';
import { isKeyRefused } from '../remote/routes.js';
import { within } from '../reports/fit.js';
import type { Creator } from '../suites/create.js';
import { gitSettingsOf } from '../suites/main-branch.js';

/** The suite with the git settings that it will have. HEAD is placed by them before anything is made. */
export async function withGitSettings(suite: SuiteDefinition, checkout: Checkout): Promise<SuiteDefinition> {
  const { main_branch: main, repository = null } = await gitSettingsOf(checkout);
  if (!main) {
    throw new CommandError(
      `Suite ${quote(suite.name)} needs a main_branch, and the clone does not say which is its default branch; ` +
        `run "git remote set-head ${checkout.remote ?? 'origin'} --auto" after fetching it`,
    );
  }
  return { ...suite, main_branch: main, repository: suite.repository ?? repository };
}

/** Makes what the files need. A branch is judged even if its key cannot add a metric, as a fork's cannot. */
export async function withSuiteMade(
  creator: Creator,
  candidate: Candidate,
  { branch }: Place,
): Promise<Candidate> {
  const { suite: planned, files } = candidate;
  const { main_branch, repository } = planned;
  const wanted = files.reduce(
    (all, file) => withMetrics(all, file.suite.metrics),
    files[0]?.suite ?? planned,
  );
  const suite = await creator.create(wanted, { main_branch, repository }).catch(async (error: unknown) => {
    const stored = await creator.find(planned.name);
    if (!stored || branch === null || !isKeyRefused(error)) throw error;
    printWarning(`${(error as Error).message}. The branch is judged by the suite's own metrics`);
    return stored;
  });
  const kept = files.map((file) => ({ ...file, ...within(suite, file) }));
  return { ...candidate, suite, files: kept, tests: kept.flatMap(({ report }) => report.tests) };
}
