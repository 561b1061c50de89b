import { hostname } from 'node:os';
import type { Command } from 'commander';
import { quote } from '../../formats/format-error.js';
import type { SuiteDefinition } from '../../formats/suite/definition.js';
import { CommandError } from '../terminal/errors.js';
import { printWarning } from '../terminal/output.js';
import {
  addBaselineOptions,
  type Baseline,
  baselineAt,
  baselineNamed,
  type BaselineOptions,
  lagExtras,
} from './gate/baseline.js';
import { type Candidate, compareCandidate, NO_ORDER, readCandidate } from './gate/candidate.js';
import type { Comparison } from './gate/comparison.js';
import { addFailOnOption, addGateOptions, EXIT_STATUSES, type GateOptions } from './gate/options.js';
import { outcomeOf } from './gate/outcome.js';
import { conclude } from './gate/run.js';
import { isFullHash, parentsOf } from './git/history.js';
import { type Place, placeOf, readCheckout } from './git/place.js';
import { addServerOptions, type Server, serverAt, type ServerOptions } from './remote/options.js';
import { isNotFound, lastOrdersOf } from './remote/routes.js';
import { suitesOn } from './remote/suites.js';
import { isHashOf } from './reports/commit.js';
import { readLabel } from './reports/placement.js';
import { knowsBranches, requireBranches } from './suites/main-branch.js';
import { orderFieldsOf } from './suites/suite.js';

const EXAMPLES = `${EXIT_STATUSES}
All the files make one candidate. The baseline is the merge base if the machine has measured the
repository's history, and otherwise the machine's last order.

Examples:
  lntq check http://localhost:8000 results.txt --machine arm-1
  lntq check http://localhost:8000 report.json --machine arm-1 --format markdown`;

interface Options extends ServerOptions, GateOptions, BaselineOptions {
  machine?: string;
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description("compare local results with a machine's history, storing nothing");
  addServerOptions(command)
    .argument('<files...>', 'reports, text results or harness output; - is standard input')
    .option('--machine <name>', "the machine (default: the file's, else the host name)", readLabel);
  addFailOnOption(addGateOptions(addBaselineOptions(command)))
    .addHelpText('after', EXAMPLES)
    .action(check);
}

async function check(url: string, paths: string[], options: Options): Promise<void> {
  const server = serverAt(url, options);
  const suiteFor = suitesOn(server);
  const placement = { machine: options.machine, defaultMachine: hostname(), order: NO_ORDER };
  const read = await readCandidate(
    paths,
    async (named) => withOneOrderField(await suiteFor(named)),
    placement,
  );
  const candidate = { ...read, suite: await suiteFor(read.suite.name) };
  const [baseline, comparisons] = await compareWithBaseline(server, candidate, options);
  const outcome = outcomeOf(candidate.suite, comparisons, options);
  conclude(outcome, options, lagExtras(baseline, outcome));
}

async function compareWithBaseline(
  server: Server,
  candidate: Candidate,
  options: Options,
): Promise<[Baseline, Comparison[]]> {
  const { suite, machine } = candidate;
  const compareWith = async (baseline: Baseline): Promise<[Baseline, Comparison[]]> => [
    baseline,
    await compareCandidate(server, candidate, baseline, options),
  ];
  if (options.baseline !== undefined)
    return compareWith(await baselineNamed(server, suite, machine, options.baseline));
  const place = await placeOfHead(suite, options);
  try {
    if (place?.base !== undefined) return await compareWith(await baselineAt(machine, place.base, place));
  } catch (error) {
    if (!isNotFound(error) || options.base !== undefined) throw error;
  }
  return compareWith(place ? await lastButHead(server, candidate, place) : { machine });
}

/** A placement fills only the first order field, and no file should need the others here. */
function withOneOrderField(suite: SuiteDefinition): SuiteDefinition {
  const [first] = orderFieldsOf(suite);
  return { ...suite, run_fields: suite.run_fields.filter(({ name, order }) => !order || name === first) };
}

/** Undefined outside a repository, unless `--base` asks for one. */
async function placeOfHead(suite: SuiteDefinition, { base }: Options): Promise<Place | undefined> {
  if (base !== undefined) requireBranches(suite);
  if (!knowsBranches(suite)) return undefined;
  const checkout = await readCheckout(suite).catch((error: unknown) => {
    const { message } = error as Error;
    if (base !== undefined) throw new CommandError(`--base needs a git repository (${message})`);
    if (message.includes('dubious ownership')) printWarning(`Git's history is not used (${message})`);
  });
  if (!checkout) return undefined;
  const place = await placeOf(checkout, checkout.head, { base });
  if (place.base !== undefined) return place;
  if (base !== undefined)
    throw new CommandError(
      `HEAD has no merge base with ${quote(base)}. ${place.doubt ?? 'Check the name, and fetch it'}`,
    );
  // With no main branch to go by, all that the suite has stored is its main line.
  return checkout.main === undefined ? { ...place, base: (await parentsOf(place.commit))[0] } : place;
}

/** The baseline where ancestry finds none: the machine's last order, but never HEAD's own results. */
async function lastButHead(server: Server, { suite, machine }: Candidate, place: Place): Promise<Baseline> {
  const [last, before] = await lastOrdersOf(server, suite, machine);
  if (last === undefined) return { machine };
  if (isFullHash(last)) {
    const cause = place.doubt ?? 'The machine has measured no ancestor of HEAD that the clone has';
    printWarning(
      `${cause}. The baseline is not chosen by ancestry, so other commits may be to blame for a change`,
    );
  }
  if (!isHashOf(last, place)) return { machine };
  if (before !== undefined) return { machine, order: before };
  throw new CommandError(
    `Machine ${quote(machine)} has measured only HEAD, which is not compared with itself`,
  );
}
