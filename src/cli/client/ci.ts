import { hostname } from 'node:os';
import type { Command } from 'commander';
import type { SuiteDefinition } from '../../formats/suite/definition.js';
import type { Show } from '../../stats/compare/sight.js';
import { CommandError, isUsersMistake, UsageError } from '../terminal/errors.js';
import { asCode } from '../terminal/markdown.js';
import { printDetails, printError, printMessage, printWarning } from '../terminal/output.js';
import { withGitSettings, withSuiteMade } from './ci/create.js';
import { locateHead } from './ci/locate.js';
import { measure } from './ci/measure.js';
import { appendSummary, extrasOf, printNoVerdict, publish, type Review, type Topic } from './ci/report.js';
import { EMPTY, isEmpty, review, type ReviewOptions } from './ci/review.js';
import { checkOrder, placeFiles, store, storeIfAllowed } from './ci/store.js';
import { addBaselineOptions } from './gate/baseline.js';
import { type Candidate, readCandidate } from './gate/candidate.js';
import { addFailOnOption, addGateOptions } from './gate/options.js';
import { markdownOf } from './gate/print.js';
import { conclude } from './gate/run.js';
import { readHead, shortHash } from './git/history.js';
import { type Place, readCheckout } from './git/place.js';
import { addMeasureOptions, type MeasureOptions } from './measure/options.js';
import { addServerOptions, type Server, serverAt, type ServerOptions } from './remote/options.js';
import { someMachinesOf } from './remote/routes.js';
import { suitesOn } from './remote/suites.js';
import { addPlacementOptions, type Head, type PlacementOptions, readLabel } from './reports/placement.js';
import { addSendOptions, type SendOptions } from './reports/send.js';
import { Creator } from './suites/create.js';
import { howToSetMainBranch, requireBranches } from './suites/main-branch.js';
import { DEFAULT_SUITE, type SuiteFor } from './suites/suite.js';

const EXAMPLES = `
On the main line it submits. On a branch it compares with the merge base, reports, and stores the run
on the branch if the key may. With --run in place of files, it measures a branch against its merge
base in turns, as ab does.

Exits with 1 on a regression, a newly failing test or a missing test, 2 if it could not do its job, and
otherwise 0. A commit with the trailer "Lntq-Accept: PATTERN" accepts the changes of those tests.

Examples:
  lntq ci http://localhost:8000 bench.json --machine linux
  lntq ci http://localhost:8000 parsing.json --machine linux --shard parsing
  lntq ci http://localhost:8000 --build make --run ./bench --machine linux`;

interface Options
  extends ServerOptions, PlacementOptions, SendOptions, ReviewOptions, Partial<MeasureOptions> {}

export function addCiCommand(program: Command): void {
  const command = program
    .command('ci')
    .description('submit on the main line, and judge a branch or a pull request');
  addPlacementOptions(addServerOptions(command))
    .argument('[files...]', 'reports, text results or harness output; - is standard input')
    .option(
      '--shard <name>',
      'this job runs only some of the tests, so missing ones do not fail it',
      readLabel,
    );
  addSendOptions(
    addFailOnOption(addGateOptions(addBaselineOptions(command), "the metric's, or 2% with --run")),
  );
  addMeasureOptions(command, { isRequired: false }).addHelpText('after', EXAMPLES).action(ci);
}

async function ci(url: string, paths: string[], options: Options): Promise<void> {
  const { machine = hostname(), shard, run } = options;
  checkSource(paths, options);
  const server = serverAt(url, options);
  const creator = options.create && new Creator(server);
  const suiteFor = creator?.suiteFor ?? suitesOn(server);
  let topic: Topic = { suite: server.suite ?? DEFAULT_SUITE, machine, shard };
  try {
    const given = run === undefined ? await readFiles(suiteFor, paths, options) : undefined;
    let suite = given?.suite ?? (await suiteFor(undefined));
    topic = { suite: suite.name, machine: given?.machine ?? machine, shard };
    requireBranches(suite);
    const checkout = await readCheckout(suite).catch(needsGit);
    const hasMainBranch = async (checked: SuiteDefinition): Promise<boolean> => {
      if (!checked.main_branch) await giveUp(topic, ...(await howToSetMainBranch(server, checked, checkout)));
      return Boolean(checked.main_branch);
    };
    if (creator) suite = await withGitSettings(suite, checkout);
    if (!(await hasMainBranch(suite))) return;
    const place = await locateHead(checkout, options);
    if (place.branch === null && checkout.job.request)
      printWarning('The job is for a pull request, but HEAD is on the main line, so nothing is judged');
    const [read, measured] = given
      ? [{ ...given, suite }]
      : await measure(suite, place, { ...options, run: run ?? '' });
    await checkOrder(read.files, place);
    if (creator && place.branch === null && isEmpty(read)) throw new CommandError(EMPTY);
    const candidate = creator ? await withSuiteMade(creator, read, place) : read;
    if (!(await hasMainBranch(candidate.suite))) return;
    const placed = { ...candidate, files: await placeFiles(candidate.files, place, options) };
    if (place.branch === null) await submitMainLine(server, placed, place, topic, options);
    else
      await reportBranch(
        server,
        placed,
        measured ?? (await review(server, placed, place, options)),
        topic,
        options,
      );
  } catch (error) {
    if (!isUsersMistake(error)) throw error;
    await giveUp(topic, error.message);
    // They stay out of the comment, in which the CI service would not mask a secret.
    if (error instanceof CommandError) printDetails(error.details);
  }
}

function checkSource(
  paths: string[],
  { run, results, build, test, biggerIsBetter, maxRuns, maxTime }: Options,
): void {
  if (paths.length > 0 === (run !== undefined))
    throw new UsageError('Give either files of results, or --run');
  if (run === undefined && (results ?? build ?? test ?? biggerIsBetter ?? maxRuns ?? maxTime) !== undefined)
    throw new UsageError(
      '--results, --build, --test, --bigger-is-better, --max-runs and --max-time go with --run',
    );
}

function readFiles(
  suiteFor: SuiteFor,
  paths: string[],
  { machine, order, create }: Options,
): Promise<Candidate> {
  // The position is counted later, when the clone has been deepened.
  const defaultOrder = async (): Promise<Head> => ({
    hash: await readHead().catch(needsGit),
    position: null,
  });
  const placement = { machine, order, defaultMachine: hostname(), defaultOrder };
  return readCandidate(paths, suiteFor, placement, create);
}

function needsGit(error: unknown): never {
  const reason = (error as Error).message;
  throw new CommandError(`Git's HEAD cannot be read (${reason}); run ci in a clone of the repository`);
}

async function submitMainLine(
  server: Server,
  candidate: Candidate,
  { hash }: Place,
  topic: Topic,
  options: Options,
): Promise<void> {
  if (isEmpty(candidate)) throw new CommandError(EMPTY);
  await store(server, candidate.files, options);
  const lines = printNoVerdict(
    (show) => `Stored the results of ${show(shortHash(hash))} on the main line.`,
    options,
  );
  await appendSummary(topic, lines);
}

async function reportBranch(
  server: Server,
  candidate: Candidate,
  found: Review | undefined,
  topic: Topic,
  options: Options,
): Promise<void> {
  // The verdict is printed first, so that no trouble with storing can hide it.
  if (found) conclude(found.outcome, options, extrasOf(server, candidate, found));
  // A misspelt name, or a host name that differs for each runner, would otherwise pass for ever.
  const others = found
    ? []
    : (await someMachinesOf(server, candidate.suite)).filter((name) => name !== candidate.machine);
  const noHistory = (show: Show): string =>
    `There is nothing to compare with yet: machine ${show(candidate.machine)} has no results on the main line.` +
    (others.length > 0
      ? ` Check --machine, as the suite also has ${others.map((name) => show(name)).join(', ')}.`
      : '');
  const said = found ? [] : printNoVerdict(noHistory, options);
  const { storedOn, note } = await storeIfAllowed(server, candidate, options);
  const lines = found ? markdownOf(found.outcome, extrasOf(server, candidate, { ...found, storedOn })) : said;
  await publish(topic, [...lines, '', note]);
}

/** It reports too, or the comment of an earlier run would go on showing that run's verdict. */
async function giveUp(topic: Topic, cause: string, ...commands: string[]): Promise<void> {
  printError(cause);
  commands.forEach(printMessage);
  process.exitCode = 2;
  const paragraphs = [cause, ...commands].flatMap((text) => ['', asCode(text)]);
  await publish(topic, ['**No verdict: the job could not finish.**', ...paragraphs]);
}
