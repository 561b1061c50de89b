import { type Command, InvalidArgumentError, Option } from 'commander';
import { quote } from '../../formats/format-error.js';
import { postRun, suitesOn } from './remote/routes.js';
import { countOf, printFailure, printMessage, printResult, printWarning } from '../terminal/output.js';
import { addPlacementOptions, placementOf, type PlacementOptions } from './reports/placement.js';
import { type FileReport, reportsIn } from './reports/load.js';
import { ServerError } from './remote/server-error.js';
import { addServerOptions, type Server, serverAt, type ServerOptions } from './remote/options.js';

const EXAMPLES = `
Text results and harness output given together become one run.

Examples:
  export LNTQ_TOKEN=...
  lntq submit http://localhost:8000 report.json
  go test -bench . | lntq submit http://localhost:8000 --machine arm-1 -`;

const ON_EXISTING_RUN = { reject: 'reject', replace: 'replace', append: 'create' };

type Merge = keyof typeof ON_EXISTING_RUN;

interface Options extends ServerOptions, PlacementOptions {
  merge: Merge;
  selectMachine: 'match' | 'update';
  ignoreRegressions?: true;
}

export function addSubmitCommand(program: Command): void {
  const command = program.command('submit').description('send results to a server');
  addPlacementOptions(addServerOptions(command))
    .argument('<files...>', 'reports, text results or harness output; - is standard input')
    .addOption(
      new Option('--merge <choice>', 'what to do if the machine has a run at this order')
        .choices(Object.keys(ON_EXISTING_RUN))
        .default('replace'),
    )
    .option(
      '--select-machine <choice>',
      "match refuses a change to the machine's fields; update stores it",
      readMachineChoice,
      'match',
    )
    .option('--ignore-regressions', 'start no change detection for these runs')
    .option('-v, --verbose', "accepted for LNT's scripts; changes nothing")
    .addHelpText('after', EXAMPLES)
    .action(submit);
}

function readMachineChoice(text: string): string {
  if (text === 'match' || text === 'update') return text;
  const reason = text === 'split' ? 'A name identifies one machine, so give a new one with --machine. ' : '';
  throw new InvalidArgumentError(`${reason}Allowed choices are match, update.`);
}

async function submit(url: string, paths: string[], options: Options): Promise<void> {
  const server = serverAt(url, options);
  const filled = new Set<string>();
  for await (const file of reportsIn(paths, suitesOn(server), placementOf(options))) {
    const place = JSON.stringify([file.suite.name, file.report.machine.name, file.report.order.fields]);
    const wouldReplaceOwn = options.merge === 'replace' && filled.has(place);
    if (wouldReplaceOwn) {
      printWarning(`${file.label}: An earlier file has the same machine and order; both runs are kept`);
    }
    if (await send(server, file, wouldReplaceOwn ? { ...options, merge: 'append' } : options))
      filled.add(place);
  }
}

async function send(
  server: Server,
  { label, suite, report }: FileReport,
  options: Options,
): Promise<boolean> {
  try {
    const { url, warnings } = await postRun(server, suite, report, {
      on_existing_run: ON_EXISTING_RUN[options.merge],
      on_machine_conflict: options.selectMachine === 'update' ? 'update' : 'reject',
      ...(options.ignoreRegressions && { detect: 'false' }),
    });
    for (const warning of warnings) printWarning(`${label}: ${warning}`);
    printMessage(
      `${label}: stored ${countOf(report.tests.length, 'test')} in ${suite.name}, for machine ` +
        `${quote(report.machine.name)} at order ${Object.values(report.order.fields).map(quote).join(', ')}`,
    );
    printResult(url);
    return true;
  } catch (error) {
    // A key that is refused for one file is refused for all.
    if (!(error instanceof ServerError) || error.status === 401 || error.status === 403) throw error;
    printFailure(`${label}: ${inTermsOfFlags(error.message)}`);
    return false;
  }
}

/** The server's remedies name the API's parameters. */
function inTermsOfFlags(message: string): string {
  return message
    .replace('on_existing_run to replace, or to create', '--merge to replace, or to append')
    .replace('on_machine_conflict=', '--select-machine=');
}
