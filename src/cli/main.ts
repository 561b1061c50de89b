#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { ApiError } from '../api/errors.js';
import { SetupError } from '../db/setup-error.js';
import { FormatError } from '../formats/format-error.js';
import { addKeyCommand } from './key.js';
import { addServeCommand } from './serve.js';

const FAILURE = 1;
const WRONG_USAGE = 2;

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

const program = new Command('lntq')
  .description("Tracks benchmark results over a project's history.")
  .version(version)
  .exitOverride();
addServeCommand(program);
addKeyCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  } else if (error instanceof SetupError || error instanceof ApiError || error instanceof FormatError) {
    console.error(`error: ${error.message}`);
    process.exitCode = FAILURE;
  } else {
    throw error;
  }
}
