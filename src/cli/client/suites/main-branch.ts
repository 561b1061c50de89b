import { quote } from '../../../formats/format-error.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import type { Checkout } from '../git/place.js';
import { urlOf, webAddress } from '../git/remotes.js';
import type { Server } from '../remote/options.js';
import { CommandError } from '../../terminal/errors.js';

/** A server from before branches leaves the setting out. It would put a branch's results on the main line. */
export const knowsBranches = (suite: SuiteDefinition): boolean => 'main_branch' in suite;

export function requireBranches(suite: SuiteDefinition): void {
  if (!knowsBranches(suite)) throw new CommandError('The server is too old to know of branches; upgrade it');
}

/** A sentence, and the command that it leads up to, which is ready to paste. */
export async function howToSetMainBranch(
  { root }: Server,
  suite: SuiteDefinition,
  checkout: Checkout | undefined,
): Promise<[advice: string, command: string]> {
  const url = checkout?.remote && (await urlOf(checkout.remote));
  const repository = url && !suite.repository ? webAddress(url) : undefined;
  const body = JSON.stringify({ main_branch: checkout?.main ?? 'main', repository });
  return [
    `Suite ${quote(suite.name)} has no main_branch. Set it with this command, and a manage key in LNTQ_TOKEN:`,
    `curl -X PATCH -H "Authorization: Bearer $LNTQ_TOKEN" -H 'Content-Type: application/json' ` +
      `-d ${forShell(body)} ${forShell(`${root}/api/v5/test-suites/${suite.name}`)}`,
  ];
}

const forShell = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;
