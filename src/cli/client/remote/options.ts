import { type Command, InvalidArgumentError } from 'commander';
import { quote } from '../../../formats/format-error.js';
import { parseAddress } from './address.js';
import { UsageError } from '../../terminal/errors.js';
import { keepSecret } from '../../terminal/output.js';
import { addSuiteOption } from '../suites/suite.js';

export interface ServerOptions {
  testsuite?: string;
  token?: string;
  retries: number;
}

export interface Server {
  root: string;
  /** The suite that the address or `--suite` names. */
  suite: string | undefined;
  token: string | undefined;
  retries: number;
}

/** Adds the URL argument, and the flags that `serverAt` reads. */
export function addServerOptions(command: Command): Command {
  command.argument('<url>', "the server's root, a suite's /api/v5 address or a submitRun address");
  return addKeyOptions(
    addSuiteOption(command, 'the suite (default: the one that the address or the file names, else nts)'),
  );
}

/** For a command that learns of the server in some other way. */
export function addKeyOptions(command: Command): Command {
  return command
    .option('--token <token>', "an API key's token; LNTQ_TOKEN keeps it out of the list of processes")
    .option('--retries <count>', 'how often to try again after a passing failure', readCount, 4);
}

export function serverAt(url: string, { testsuite, token, retries }: ServerOptions): Server {
  const address = parseAddress(url);
  const tokens = [token, address.token, process.env.LNTQ_TOKEN].flatMap((each) => each?.trim() ?? []);
  tokens.forEach(keepSecret);
  const chosen = tokens.find((each) => each !== '');
  if (chosen !== undefined && !/^[!-~]+$/.test(chosen)) {
    throw new UsageError('The token has a space or a character outside ASCII; check how it was copied');
  }
  if (testsuite && address.suite && testsuite !== address.suite) {
    throw new UsageError(
      `The address names suite ${quote(address.suite)}, but --suite or --testsuite names ${quote(testsuite)}; give one`,
    );
  }
  return { root: address.root, suite: address.suite ?? testsuite, token: chosen, retries };
}

function readCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}
