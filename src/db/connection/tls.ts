import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import { quote } from '../../formats/format-error.js';
import { reasonFor } from '../../formats/system-error.js';
import { SetupError } from '../setup-error.js';

/** The driver's `ssl` option. */
export type Encryption = false | ConnectionOptions;

/** The URL's parameters that are read here, since the driver gives them meanings other than libpq's. */
export const TLS_PARAMETERS = [
  'ssl',
  'sslmode',
  'sslrootcert',
  'sslcrl',
  'sslcert',
  'sslkey',
  'sslpassword',
  'uselibpqcompat',
];

// The last is the driver's own, and not libpq's.
const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'];
const MODE_OF_SSL = new Map([
  ['true', 'require'],
  ['1', 'require'],
  ['false', 'disable'],
  ['0', 'disable'],
]);

/** The ways in which libpq would try to connect, in turn. */
export function encryptionsFor(parameters: URLSearchParams, host: string): Encryption[] {
  const mode = modeOf(parameters);
  const isSocket = host.startsWith('/');
  if (mode === 'disable' || isSocket) return [false];

  const tls: ConnectionOptions = {
    ...verification(mode, parameters, host),
    cert: readFile(parameters, 'sslcert', 'postgresql.crt'),
    key: readFile(parameters, 'sslkey', 'postgresql.key'),
    passphrase: parameters.get('sslpassword') ?? undefined,
  };
  if (mode === 'allow') return [false, tls];
  return mode === 'prefer' ? [tls, false] : [tls];
}

/** The URL wins over the environment, and an empty value counts as none. */
function settingOf(parameters: URLSearchParams, name: string): string | undefined {
  return [parameters.get(name), process.env[`PG${name.toUpperCase()}`]].find(Boolean) ?? undefined;
}

function modeOf(parameters: URLSearchParams): string {
  const ssl = parameters.get('ssl');
  const usesSystemRoots = settingOf(parameters, 'sslrootcert') === 'system';
  // libpq would fall back on plain text even so, which nobody who puts a certificate in the URL wants.
  const namesCertificate = parameters.has('sslrootcert') || parameters.has('sslcert');
  const mode =
    (ssl && !parameters.has('sslmode') ? (MODE_OF_SSL.get(ssl) ?? ssl) : settingOf(parameters, 'sslmode')) ??
    (usesSystemRoots ? 'verify-full' : namesCertificate ? 'require' : 'prefer');
  if (!MODES.includes(mode)) {
    throw new SetupError(
      `The database's sslmode must be disable, allow, prefer, require, verify-ca or verify-full, but is ${quote(mode)}.`,
    );
  }
  if (usesSystemRoots && !['verify-full', 'disable'].includes(mode))
    throw new SetupError(
      `sslrootcert=system needs sslmode=verify-full, but the database's sslmode is ${mode}.`,
    );
  return mode;
}

function verification(mode: string, parameters: URLSearchParams, host: string): ConnectionOptions {
  if (mode === 'no-verify') return { rejectUnauthorized: false };
  const usesSystemRoots = settingOf(parameters, 'sslrootcert') === 'system';
  const ca = usesSystemRoots ? undefined : readFile(parameters, 'sslrootcert', 'root.crt');
  if (ca === undefined && !mode.startsWith('verify-')) return { rejectUnauthorized: false };

  // A public authority signs for anyone, so without a root of one's own only the name proves anything.
  const checksName = mode === 'verify-full' || ca === undefined;
  return {
    rejectUnauthorized: true,
    ca,
    crl: ca && readFile(parameters, 'sslcrl', 'root.crl'),
    // Node's own argument is "localhost" for every IP address. Unlike libpq, it matches none with the common name.
    checkServerIdentity: (_, certificate) =>
      !checksName || (!certificate.subjectaltname && certificate.subject.CN === host)
        ? undefined
        : checkServerIdentity(host, certificate),
  };
}

/** The file that a setting names, or else libpq's usual one if that exists. */
function readFile(parameters: URLSearchParams, name: string, usualName: string): string | undefined {
  const named = settingOf(parameters, name);
  const path = named ?? join(homedir(), '.postgresql', usualName);
  if (!named && !existsSync(path)) return undefined;
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    throw new SetupError(`Cannot read the database's ${name}, ${quote(path)}: ${reasonFor(error)}.`);
  }
  // Node would take an empty list of roots for its own.
  if (!text.includes('-----BEGIN '))
    throw new SetupError(`The database's ${name}, ${quote(path)}, is not in PEM format.`);
  return text;
}
