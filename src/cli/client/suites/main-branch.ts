import { quote } from '../../../formats/format-error.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { shellQuote } from '../../../formats/syntax/shell.js';
import { type Checkout, readCheckout } from '../git/place.js';
import { urlOf, webAddress } from '../git/remotes.js';
import type { Server } from '../remote/options.js';
import { CommandError } from '../../terminal/errors.js';

export type GitSettings = Partial<Pick<SuiteDefinition, 'main_branch' | 'repository'>>;

/** A server from before branches leaves the setting out. It would put a branch's results on the main line. */
export const knowsBranches = (suite: SuiteDefinition): boolean => 'main_branch' in suite;

export function requireBranches(suite: SuiteDefinition): void {
  if (!knowsBranches(suite)) throw new CommandError('The server is too old to know of branches; upgrade it');
}

export async function gitSettingsOf({ main, remote }: Checkout): Promise<GitSettings> {
  const url = remote && (await urlOf(remote));
  return { main_branch: main ?? null, repository: (url ? webAddress(url) : null) ?? null };
}

/** None outside a repository. */
export function gitSettingsHere(suite: SuiteDefinition): Promise<GitSettings> {
  return readCheckout(suite).then(gitSettingsOf, () => ({}));
}

/** A sentence, and the command that it leads up to, which is ready to paste. */
export async function howToSetMainBranch(
  { root }: Server,
  suite: SuiteDefinition,
  checkout: Checkout | undefined,
): Promise<[advice: string, command: string]> {
  const found = checkout && !suite.repository ? await gitSettingsOf(checkout) : {};
  const repository = found.repository ?? undefined;
  const body = JSON.stringify({ main_branch: checkout?.main ?? 'main', repository });
  return [
    `Suite ${quote(suite.name)} has no main_branch. With a manage key in LNTQ_TOKEN, --create sets it, and so does this command:`,
    `curl -X PATCH -H "Authorization: Bearer $LNTQ_TOKEN" -H 'Content-Type: application/json' ` +
      `-d ${shellQuote(body)} ${shellQuote(`${root}/api/v5/test-suites/${suite.name}`)}`,
  ];
}
