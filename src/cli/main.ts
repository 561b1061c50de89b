#!/usr/bin/env node
import { SetupError } from '../db/setup-error.js';
import { CLIENT_COMMANDS } from './client/commands.js';
import { callersFolder } from './terminal/callers-folder.js';
import { type Commands, runProgram } from './terminal/program.js';

const OPERATOR_COMMANDS: Commands = {
  serve: {
    async load() {
      // Otherwise graphql-js, once loaded, checks each type for being from a second copy of itself.
      if (process.argv[2] === 'serve') process.env.NODE_ENV ??= 'production';
      return (await import('./operator/serve.js')).addServeCommand;
    },
  },
  key: { load: async () => (await import('./operator/key.js')).addKeyCommand },
  backup: { load: async () => (await import('./operator/backup.js')).addBackupCommand },
  restore: { load: async () => (await import('./operator/restore.js')).addRestoreCommand },
  import: { load: async () => (await import('./operator/import.js')).addImportCommand },
};

const FILE_COMMANDS: Commands = {
  importreport: { load: async () => (await import('./client/importreport.js')).addImportReportCommand },
  checkformat: { load: async () => (await import('./client/checkformat.js')).addCheckFormatCommand },
  profile: { load: async () => (await import('./client/profile.js')).addProfileCommand },
};

const folder = callersFolder();
// An operator's commands have a data folder, which stays in the checkout.
if (folder && !Object.hasOwn(OPERATOR_COMMANDS, process.argv[2] ?? '')) process.chdir(folder);

await runProgram(
  { ...OPERATOR_COMMANDS, ...CLIENT_COMMANDS, ...FILE_COMMANDS },
  async (error) =>
    error instanceof SetupError || error instanceof (await import('../api/errors.js')).ApiError,
);
