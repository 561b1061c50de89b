// Mistakes in the database URL. No message here quotes it, as any part of a misread URL may be part of the password.
import pg from 'pg';
import { cannotConnect, SetupError } from '../setup-error.js';

const WRONG_PASSWORD = '28P01';
const HOW_TO_ENCODE = 'write @ as %40, / as %2F, ? as %3F, # as %23 and % as %25';
const NOT_ENCODED = `The database URL's user name or password seems not to be percent-encoded; in both, ${HOW_TO_ENCODE}.`;
const SEVERAL_HOSTS =
  'Several database hosts are named, but lntq takes only one. Name the primary, or an address that always leads to it.';
const MALFORMED =
  'The database URL has no valid host and port. Write it as postgresql://USER:PASSWORD@HOST:PORT/DATABASE, ' +
  'with a port of at most 65535 or none, and with an IPv6 address in brackets.';

/** Splits where the driver does, which is at the first `/`, `?` or `#` even if that was meant for the password. */
function partsOf(url: string): { login: string; hosts: string; rest: string; mayBeCut: boolean } {
  const [, login = '', hosts = '', rest = ''] = /^[^/]*\/\/([^/?#]*@)?([^/?#]*)(.*)/s.exec(url) ?? [];
  const unexplained = rest.replace(/[?&](user|password|host|options|application_name|ssl\w+)=[^&]*/g, '');
  return { login, hosts, rest, mayBeCut: (login + hosts).includes(':') && unexplained.includes('@') };
}

/**
 * The driver takes a space or a stray `%` literally, by encoding the whole URL once more. That would spoil the
 * parameters, so the same is done here to what comes before them.
 */
export function encodeStrays(base: string): string {
  return / |%(?![\da-f]{2})/i.test(base) ? encodeURI(base).replace(/%25(\d\d)/g, '%$1') : base;
}

/** Refuses a URL that cannot mean what was intended. It asks the driver, as the host may be in the query or the environment. */
export function checkedHostOf(url: string, config: pg.ClientConfig): string {
  const { login, hosts, rest, mayBeCut } = partsOf(url);
  const refuse = (message: string): never => {
    throw new SetupError(mayBeCut ? NOT_ENCODED : message);
  };
  // A database's name or a parameter may have an @ of its own, so such a URL is given a try.
  if (mayBeCut && !/^(\/[^/:?#]*)?(\?\w+=[^#]*)?$/.test(rest)) refuse(NOT_ENCODED);
  if (hosts.includes(',')) refuse(SEVERAL_HOSTS);
  let host: string;
  try {
    ({ host } = new pg.Client({ ...config, ssl: true }));
  } catch (error) {
    if ((error as Error).name === 'URIError' || encodeStrays(login) !== login) refuse(NOT_ENCODED);
    return (error as NodeJS.ErrnoException).code === 'ERR_INVALID_URL'
      ? refuse(MALFORMED)
      : cannotConnect(error);
  }
  return host.includes(',') && !host.startsWith('/') ? refuse(SEVERAL_HOSTS) : host;
}

/** Why `client` could not connect, with the cure where the URL may be the cause. */
export function explainFailure(error: unknown, url: string, client: pg.Client): unknown {
  const { login, mayBeCut } = partsOf(url);
  const { code, message } = error as NodeJS.ErrnoException;
  if (mayBeCut) {
    return (
      `the reason${code ? ` (${code})` : ''} is not shown, as it may quote the password. ` +
      `The URL has an @ after its host, so if the password is not percent-encoded, ${HOW_TO_ENCODE}`
    );
  }
  if (!client.password && (code === WRONG_PASSWORD || message.startsWith('SASL:')))
    return 'it asks for a password, and none was given. Put it in the URL, as in postgresql://USER:PASSWORD@HOST/DATABASE, or in PGPASSWORD';
  if (code === WRONG_PASSWORD && login.includes('%'))
    return `${message}. If the password itself has a % in it, write that as %25 in the URL`;
  return error;
}
