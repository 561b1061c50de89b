import type { Command } from 'commander';
import { isUsersMistake } from '../terminal/errors.js';
import { printFailure, printMessage, printResult } from '../terminal/output.js';
import type { HistorySource } from './history/read.js';
import { submitHistory } from './history/submit.js';
import { addServerOptions, type Server, serverAt, type ServerOptions } from './remote/options.js';
import { isKeyRefused } from './remote/routes.js';
import { suitesOn } from './remote/suites.js';
import { commitNamed, orderValueOf, placerFor } from './reports/commit.js';
import { type FileReport, reportsIn } from './reports/load.js';
import { addPlacementOptions, nextOrder, placementOf, type PlacementOptions } from './reports/placement.js';
import { addSendOptions, type SendOptions, senderTo } from './reports/send.js';
import { Creator } from './suites/create.js';
import { gitSettingsHere } from './suites/main-branch.js';
import { metricsIn } from './suites/suite.js';

const EXAMPLES = `
Text results and harness output given together become one run. github-action-benchmark's data.js
is a whole history, and becomes a run for each entry that is new.

Examples:
  export LNTQ_TOKEN=...
  lntq submit http://localhost:8000 bench.json --suite myproject --create
  go test -bench . | lntq submit http://localhost:8000 --suite myproject --machine arm-1 -`;

interface Options extends ServerOptions, PlacementOptions, SendOptions {}

export function addSubmitCommand(program: Command): void {
  const command = program.command('submit').description('send results to a server');
  addSendOptions(addPlacementOptions(addServerOptions(command)))
    .argument('<files...>', 'reports, text results or harness output; - is standard input')
    .addHelpText('after', EXAMPLES)
    .action(submit);
}

async function submit(url: string, paths: string[], options: Options): Promise<void> {
  const server = serverAt(url, options);
  const creator = options.create && new Creator(server);
  const [place, send] = [placerFor(server, options.branch), senderTo(server, options)];
  const placement = placementOf(options, creator && ((suite) => nextOrder(server, suite)));
  const graphs = new Set<string>();
  const suiteFor = creator?.suiteFor ?? suitesOn(server);
  const onHistory = async (label: string, source: HistorySource): Promise<void> => {
    const { suite, machines } = await submitHistory({ server, suiteFor, creator }, label, source, options);
    for (const machine of machines) graphs.add(graphOf(server, { suite: suite.name, machine }));
  };
  for await (const read of reportsIn(paths, suiteFor, placement, { create: options.create, onHistory })) {
    try {
      const file = await place(creator ? await withSuiteMade(creator, read) : read);
      (await send(file)).forEach(printResult);
      graphs.add(graphOf(server, viewOf(file)));
    } catch (error) {
      // A key that is refused for one file is refused for all.
      if (!isUsersMistake(error) || isKeyRefused(error)) throw error;
      printFailure(`${read.label}: ${error.message}`);
    }
  }
  for (const graph of graphs) printMessage(`See the graph at ${graph}`);
}

async function withSuiteMade(creator: Creator, file: FileReport): Promise<FileReport> {
  // A suite that is there may have nothing to do with the folder that the command runs in.
  const isOurs = !(await creator.find(file.suite.name)) || (await commitNamed(orderValueOf(file)));
  return {
    ...file,
    suite: await creator.create(file.suite, isOurs ? await gitSettingsHere(file.suite) : {}),
  };
}

function viewOf({ suite, report }: FileReport): Record<string, string> {
  const [metric] = metricsIn(suite, report.tests);
  const branch = report.order.commit?.branch;
  return {
    suite: suite.name,
    machine: report.machine.name,
    ...(metric && { metric: metric.name }),
    ...(branch && { branch }),
  };
}

function graphOf({ root }: Server, query: Record<string, string>): string {
  return `${root}/graph?${new URLSearchParams(query).toString()}`;
}
