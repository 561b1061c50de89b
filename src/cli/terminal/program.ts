import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { CommandError, isUsersMistake, UsageError } from './errors.js';
import { printDetails, printError, printMessage } from './output.js';
import { VERSION } from '../../server/version.js';

const WRONG_USAGE = 2;

interface Entry {
  /** Called on demand, so that no command waits for the code of another. */
  load: () => Promise<(program: Command) => void>;
  /** The status when it fails, 1 by default. A gate keeps 1 for its verdict, so that CI can tell the two apart. */
  failure?: number;
}

export type Commands = Record<string, Entry>;

/** Runs the command that the arguments name. `needsNoStack` knows any further errors whose message is enough. */
export async function runProgram(
  commands: Commands,
  needsNoStack?: (error: Error) => Promise<boolean>,
): Promise<void> {
  const program = emptyProgram();
  const named = new Map(Object.entries(commands)).get(process.argv[2] ?? '');
  const failure = named?.failure ?? 1;
  for (const { load } of named ? [named] : Object.values(commands)) (await load())(program);

  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early.
    if (error.code === 'EPIPE') return;
    printError(`Cannot write to standard output: ${error.message}`);
    process.exitCode = failure;
  });

  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
    } else if (isUsersMistake(error) || (error instanceof Error && (await needsNoStack?.(error)))) {
      printError(error.message);
      if (error instanceof CommandError) printDetails(error.details);
      process.exitCode = error instanceof UsageError ? WRONG_USAGE : failure;
    } else {
      inspect(error).split('\n').forEach(printMessage);
      process.exit(failure);
    }
  }
}

function emptyProgram(): Command {
  return new Command('lntq')
    .description("Tracks benchmark results over a project's history.")
    .version(VERSION)
    .configureOutput({
      outputError: (message) => {
        // The value of a mistyped flag may be a token.
        const shown = message.replace(/^(error: unknown option '[^=']*)=.*'/s, "$1'");
        shown
          .trimEnd()
          .split(/\n(?=\(Did you mean [^\n]*$)/)
          .forEach(printMessage);
      },
    })
    .exitOverride();
}
