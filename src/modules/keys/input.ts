import { invalid } from '../../api/errors.js';
import type { ApiKey, Scope } from '../../db/generated/client.js';
import { quote } from '../../formats/format-error.js';
import { checkSuiteName } from '../../formats/suite/name.js';
import { parseTime } from '../../formats/syntax/time.js';

export interface KeyInput {
  name: string;
  scope: Scope;
  suites?: readonly string[] | null | undefined;
  expiresAt?: string | null | undefined;
}

export type KeyTerms = Pick<ApiKey, 'name' | 'scope' | 'suites' | 'expiresAt'>;

const MAX_NAME_LENGTH = 256;
const MAX_SUITES = 1000;

/** Checks what a new key is asked to be, and gives it as it is stored. */
export function readKeyInput({ name, scope, suites, expiresAt }: KeyInput): KeyTerms {
  if (!name.trim() || Array.from(name).length > MAX_NAME_LENGTH || /\p{Cc}/u.test(name)) {
    throw invalid(`A key's name is one line of 1 to ${MAX_NAME_LENGTH} characters, not ${quote(name)}`);
  }
  if (suites) checkSuites(suites, scope);
  return {
    name,
    scope,
    suites: [...(suites ?? [])],
    expiresAt: expiresAt == null ? null : readExpiry(expiresAt),
  };
}

// The suites need not exist, so that a team can be given a key and then make its own.
function checkSuites(suites: readonly string[], scope: Scope): void {
  if (scope === 'admin') {
    throw invalid(
      "An 'admin' key cannot be limited to suites, as it can make other keys; give it the 'manage' scope",
    );
  }
  if (suites.length === 0)
    throw invalid("The key's list of suites is empty; name a suite, or leave the list out for all of them");
  if (suites.length > MAX_SUITES)
    throw invalid(`The key's list of suites has ${suites.length} names; the limit is ${MAX_SUITES}`);
  suites.forEach((name, index) => {
    checkSuiteName(name, "One of the key's suites");
    if (suites.indexOf(name) < index) throw invalid(`The key's list of suites has ${quote(name)} twice`);
  });
}

function readExpiry(text: string): Date {
  const time = parseTime(text, "The key's expiry");
  if (time > new Date()) return time;
  throw invalid(`The key's expiry, ${time.toISOString()}, is in the past; give a later time`);
}
