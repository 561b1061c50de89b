import { type Command, InvalidArgumentError, Option } from 'commander';
import { quote } from '../../../formats/format-error.js';
import type { TestResult } from '../../../formats/report/report.js';
import { CommandError } from '../../terminal/errors.js';
import { countOf, printMessage, printWarning } from '../../terminal/output.js';
import type { Server } from '../remote/options.js';
import { branchOf, postRun } from '../remote/routes.js';
import { ServerError } from '../remote/server-error.js';
import type { CreateOptions } from '../suites/create.js';
import { knowsBranches } from '../suites/main-branch.js';
import { seriesOf } from '../suites/suite.js';
import { orderValueOf } from './commit.js';
import type { FileReport } from './load.js';
import { readLabel } from './placement.js';

const ON_EXISTING_RUN = { update: 'update', reject: 'reject', replace: 'replace', append: 'create' };

type Merge = keyof typeof ON_EXISTING_RUN;

export interface SendOptions extends CreateOptions {
  branch?: string;
  merge?: Merge;
  selectMachine: 'match' | 'update';
  ignoreRegressions?: true;
}

export function addSendOptions(command: Command): Command {
  return command
    .option('--create', 'make the suite if it is missing, and add any metric that it lacks')
    .option(
      '--branch <name>',
      "the name of a commit's branch (default: the CI service's, else git's)",
      readLabel,
    )
    .addOption(
      new Option(
        '--merge <choice>',
        'what to do if the machine has a run at this order (default: update)',
      ).choices(Object.keys(ON_EXISTING_RUN)),
    )
    .option(
      '--select-machine <choice>',
      "match refuses a change to the machine's fields; update stores it",
      readMachineChoice,
      'match',
    )
    .option('--ignore-regressions', 'start no change detection for these runs')
    .option('-v, --verbose', "accepted for LNT's scripts; changes nothing");
}

function readMachineChoice(text: string): string {
  if (text === 'match' || text === 'update') return text;
  const reason = text === 'split' ? 'A name identifies one machine, so give a new one with --machine. ' : '';
  throw new InvalidArgumentError(`${reason}Allowed choices are match, update.`);
}

/** Stores a file, and gives the addresses of its runs. The files that one sender stores never erase each other. */
export function senderTo(server: Server, options: SendOptions): (file: FileReport) => Promise<string[]> {
  const sent = new Map<string, Set<string>>();
  return async (file) => {
    const { label, suite, report } = file;
    const merge = options.merge ?? (knowsBranches(suite) ? 'update' : 'replace');
    const place = JSON.stringify([suite.name, report.machine.name, report.order.fields]);
    const earlier = sent.get(place);
    let parts: [Merge, TestResult[]][] = [[merge, report.tests]];
    if (earlier && merge === 'replace') {
      printWarning(`${label}: An earlier file has the same machine and order; both runs are kept`);
      parts = [['append', report.tests]];
    }
    const isRepeat = (test: TestResult): boolean =>
      seriesOf(suite, test).some((series) => earlier?.has(series));
    if (earlier && merge === 'update' && report.tests.some(isRepeat)) {
      printWarning(`${label}: An earlier file has the same machine, order and tests; both runs are kept`);
      // The other tests must still supersede those of an earlier command.
      const fresh = report.tests.filter((test) => !isRepeat(test));
      parts = [['append', report.tests.filter(isRepeat)]];
      if (fresh.length > 0) parts.unshift(['update', fresh]);
    }

    await refuseOtherCode(server, file);
    const urls: string[] = [];
    for (const [choice, tests] of parts) {
      urls.push(await send(server, { ...file, report: { ...report, tests } }, choice, options));
      sent.set(
        place,
        new Set([...(sent.get(place) ?? []), ...tests.flatMap((test) => seriesOf(suite, test))]),
      );
    }
    return urls;
  };
}

/** An order of the main line stays there whatever a submission says, and would take in these results as its own. */
async function refuseOtherCode(server: Server, file: FileReport): Promise<void> {
  const value = orderValueOf(file);
  if (file.mayBeOtherCode && (await branchOf(server, file.suite, value)) === null)
    throw new CommandError(`Order ${quote(value)} is on the main line, and these results are a branch's`);
}

async function send(server: Server, file: FileReport, merge: Merge, options: SendOptions): Promise<string> {
  const { label, suite, report } = file;
  const { url, warnings } = await postRun(server, suite, report, {
    on_existing_run: ON_EXISTING_RUN[merge],
    on_machine_conflict: options.selectMachine === 'update' ? 'update' : 'reject',
    ...(options.ignoreRegressions && { detect: 'false' }),
  }).catch((error: unknown) => {
    if (error instanceof ServerError) error.message = inTermsOfFlags(error.message);
    throw error;
  });
  for (const warning of warnings) printWarning(`${label}: ${warning}`);
  const branch = report.order.commit?.branch;
  printMessage(
    `${label}: stored ${countOf(report.tests.length, 'test')} in ${suite.name}, for machine ` +
      `${quote(report.machine.name)} at order ${Object.values(report.order.fields).map(quote).join(', ')}` +
      (branch ? `, on branch ${quote(branch)}` : ''),
  );
  return url;
}

/** The server's remedies name the API's parameters. */
function inTermsOfFlags(message: string): string {
  return message
    .replace(/on_existing_run (to [^.]*)create/, '--merge $1append')
    .replace('on_machine_conflict=', '--select-machine=');
}
