import { unescape } from 'node:querystring';
import { quote } from '../../../formats/format-error.js';
import { UsageError } from '../../terminal/errors.js';

export interface Address {
  /** Has no trailing slash. Behind a proxy it may have a path. */
  root: string;
  suite: string | undefined;
  token: string | undefined;
}

const ENDINGS = [
  /\/api\/v5(?:\/test-suites)?(?:\/(?<suite>\w+)(?:\/runs)?)?$/,
  /(?:\/(?:db_)?default)?(?:\/v4\/(?<suite>\w+))?\/submitRun$/,
  /\/db_default(?:\/v4\/(?<suite>\w+))?$/,
];

/** Reads a server's root, a suite's `/api/v5` address or a `submitRun` address. Each may have `/key/TOKEN`. */
export function parseAddress(text: string): Address {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
    const shown = quote(
      text
        .replace(/\?.*/s, '')
        .replace(/[^/]*@/, '')
        .replace(/\/key\/.*/s, ''),
    );
    throw new UsageError(`${shown} is not a server's address; expected one such as http://localhost:8000`);
  }
  if (url.username || url.password) {
    throw new UsageError('The address has a user name or password; give a token in LNTQ_TOKEN instead');
  }
  const path = url.pathname.replace(/\/+/g, '/').replace(/\/$/, '');
  const ending = ENDINGS.map((pattern) => pattern.exec(path)).find((match) => match !== null);
  const base = path.slice(0, ending?.index);
  const key = /\/key\/([^/]+)$/.exec(base);
  return {
    root: url.origin + base.slice(0, key?.index),
    suite: ending?.groups?.suite,
    token: key ? unescape(key[1] ?? '') : (url.searchParams.get('token') ?? undefined),
  };
}
