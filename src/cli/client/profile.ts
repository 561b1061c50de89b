import { type Command, Option } from 'commander';
import type * as Actions from './profiling/actions.js';
import type { PerfOptions } from './profiling/perf-profile.js';
import { printJsonText } from '../terminal/output.js';

const ANY_PROFILE = "an LNT profile of version 1 or 2, or Linux perf's perf.data";

const actions = (): Promise<typeof Actions> => import('./profiling/actions.js');

export function addProfileCommand(program: Command): void {
  const profile = program
    .command('profile')
    .description('convert and inspect profiles')
    .addHelpText('after', example('upgrade perf.data bench.lntprof'));

  const subcommand = (name: string, description: string, sample: string): Command =>
    profile
      .command(name)
      .description(description)
      .addHelpText('after', example(`${name} ${sample}`));

  withPerfOptions(subcommand('upgrade', 'write a profile in version 2', 'perf.data bench.lntprof'))
    .argument('<input>', ANY_PROFILE)
    .argument('<output>', 'the file to write')
    .action(async (input: string, output: string, options: PerfOptions) => {
      await (await actions()).upgrade(input, output, options);
    });

  subcommand('getVersion', "print the version of a profile's format", 'bench.lntprof')
    .argument('<file>', 'an LNT profile')
    .action(async (file: string) => {
      printJsonText(await (await actions()).getVersion(file));
    });

  subcommand('getTopLevelCounters', "print a profile's totals as JSON", 'bench.lntprof')
    .argument('<file>', ANY_PROFILE)
    .action(async (file: string) => {
      printJsonText(await (await actions()).getTopLevelCounters(file));
    });

  withPerfOptions(
    subcommand('getFunctions', "print each function's counters and length as JSON", 'bench.lntprof'),
  )
    .argument('<file>', ANY_PROFILE)
    .action(async (file: string, options: PerfOptions) => {
      printJsonText(await (await actions()).getFunctions(file, options));
    });

  withPerfOptions(
    subcommand('getCodeForFunction', "print a function's instructions as JSON", 'bench.lntprof main'),
  )
    .argument('<file>', ANY_PROFILE)
    .argument('<name>', 'the name of the function, as getFunctions prints it')
    .action(async (file: string, name: string, options: PerfOptions) => {
      printJsonText(await (await actions()).getCodeForFunction(file, name, options));
    });
}

function example(words: string): string {
  return `\nExample:\n  lntq profile ${words}`;
}

function withPerfOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--objdump <program>', 'the objdump for the binaries of a perf.data')
        .env('CMAKE_OBJDUMP')
        .default('objdump'),
    )
    .addOption(
      new Option('--binary-root <folder>', 'the folder that has those binaries, under their recorded paths')
        .env('LNT_BINARY_CACHE_ROOT')
        .default('/'),
    );
}
