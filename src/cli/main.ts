#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { SetupError } from '../db/setup-error.js';
import { callersFolder } from './terminal/callers-folder.js';
import { isUsersMistake, UsageError } from './terminal/errors.js';
import { printError, printMessage } from './terminal/output.js';

// A gate keeps 1 for its verdict, so that CI can tell a regression from a failure to compare.
const FAILURE = ['check', 'compare'].includes(process.argv[2] ?? '') ? 2 : 1;
const WRONG_USAGE = 2;

// Loaded on demand, so that no command waits for the code of another.
const COMMANDS = new Map<string, () => Promise<(program: Command) => void>>([
  ['serve', async () => (await import('./operator/serve.js')).addServeCommand],
  ['key', async () => (await import('./operator/key.js')).addKeyCommand],
  ['backup', async () => (await import('./operator/backup.js')).addBackupCommand],
  ['restore', async () => (await import('./operator/restore.js')).addRestoreCommand],
  ['submit', async () => (await import('./client/submit.js')).addSubmitCommand],
  ['check', async () => (await import('./client/check.js')).addCheckCommand],
  ['compare', async () => (await import('./client/compare.js')).addCompareCommand],
  ['importreport', async () => (await import('./client/importreport.js')).addImportReportCommand],
  ['checkformat', async () => (await import('./client/checkformat.js')).addCheckFormatCommand],
  ['profile', async () => (await import('./client/profile.js')).addProfileCommand],
]);

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

const program = new Command('lntq')
  .description("Tracks benchmark results over a project's history.")
  .version(version)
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

const folder = callersFolder();
// These have a data folder, which stays in the checkout.
if (folder && !['serve', 'key', 'backup', 'restore'].includes(process.argv[2] ?? '')) process.chdir(folder);

const named = COMMANDS.get(process.argv[2] ?? '');
for (const load of named ? [named] : COMMANDS.values()) (await load())(program);

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early.
  if (error.code === 'EPIPE') return;
  printError(`Cannot write to standard output: ${error.message}`);
  process.exitCode = FAILURE;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  } else if (isUsersMistake(error)) {
    printError(error.message);
    process.exitCode = error instanceof UsageError ? WRONG_USAGE : FAILURE;
  } else if (error instanceof SetupError || error instanceof (await import('../api/errors.js')).ApiError) {
    printError(error.message);
    process.exitCode = FAILURE;
  } else {
    inspect(error).split('\n').forEach(printMessage);
    process.exit(FAILURE);
  }
}
