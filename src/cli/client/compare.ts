import { type Command, Option } from 'commander';
import { suitesOn } from './remote/suites.js';
import { UsageError } from '../terminal/errors.js';
import { addGateOptions, EXIT_STATUSES, type GateOptions, metricsOf } from './gate/options.js';
import { outcomeOf } from './gate/outcome.js';
import { compareAll, conclude, type Sides } from './gate/run.js';
import { readLabel } from './reports/placement.js';
import { addServerOptions, serverAt, type ServerOptions } from './remote/options.js';

const EXAMPLES = `${EXIT_STATUSES}

Examples:
  lntq compare http://localhost:8000 --machine arm-1 --baseline 100 --candidate 120
  lntq compare http://localhost:8000 --machine arm-1 --candidate-machine arm-2`;

interface Options extends ServerOptions, GateOptions {
  machine?: string;
  baseline?: string;
  baselineRun?: string;
  candidate?: string;
  candidateMachine?: string;
  candidateRun?: string;
}

export function addCompareCommand(program: Command): void {
  const command = program.command('compare').description('compare two stored runs, orders or machines');
  addServerOptions(command)
    .option('--machine <name>', 'the machine of both sides', readLabel)
    .option('--baseline <order>', "the order to compare with (default: the machine's last)", readLabel)
    .option('--candidate <order>', "the order to judge (default: the machine's last)", readLabel)
    .option('--candidate-machine <name>', "the candidate's machine, if it is another", readLabel)
    .addOption(
      new Option('--baseline-run <uuid>', 'one run to compare with')
        .argParser(readLabel)
        .conflicts('baseline'),
    )
    .addOption(
      new Option('--candidate-run <uuid>', 'one run to judge')
        .argParser(readLabel)
        .conflicts(['candidate', 'candidateMachine']),
    );
  addGateOptions(command).addHelpText('after', EXAMPLES).action(compare);
}

async function compare(url: string, options: Options): Promise<void> {
  const sides = sidesOf(options);
  const server = serverAt(url, options);
  const suite = await suitesOn(server)(undefined);
  const comparisons = await compareAll(server, suite, metricsOf(suite, options), sides, options);
  conclude(outcomeOf(suite, comparisons, options), options);
}

function sidesOf(options: Options): Sides {
  const { machine, candidateMachine = machine } = options;
  return {
    baseline: sideOf('baseline', options.baselineRun, machine, options.baseline),
    candidate: sideOf('candidate', options.candidateRun, candidateMachine, options.candidate),
  };
}

function sideOf(side: string, run?: string, machine?: string, order?: string): object {
  if (run !== undefined) return { run_uuid: run };
  if (machine === undefined) throw new UsageError(`The ${side} needs --machine or --${side}-run`);
  return { machine, order };
}
