import type { Command } from 'commander';
import { isUsersMistake } from '../terminal/errors.js';
import { printFailure, printResult } from '../terminal/output.js';
import { addServerOptions, serverAt, type ServerOptions } from './remote/options.js';
import { isKeyRefused, suitesOn } from './remote/routes.js';
import { placerFor } from './reports/commit.js';
import { reportsIn } from './reports/load.js';
import { addPlacementOptions, placementOf, type PlacementOptions } from './reports/placement.js';
import { addSendOptions, type SendOptions, senderTo } from './reports/send.js';

const EXAMPLES = `
Text results and harness output given together become one run.

Examples:
  export LNTQ_TOKEN=...
  lntq submit http://localhost:8000 report.json
  go test -bench . | lntq submit http://localhost:8000 --machine arm-1 -`;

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
  const [place, send] = [placerFor(server, options.branch), senderTo(server, options)];
  for await (const file of reportsIn(paths, suitesOn(server), placementOf(options))) {
    try {
      (await send(await place(file))).forEach(printResult);
    } catch (error) {
      // A key that is refused for one file is refused for all.
      if (!isUsersMistake(error) || isKeyRefused(error)) throw error;
      printFailure(`${file.label}: ${error.message}`);
    }
  }
}
