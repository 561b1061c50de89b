// Where the client reached us. A proxy's headers need no trust, as the answer goes only to whoever sent them.
import type { IncomingMessage } from 'node:http';

const HOST = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d+)?$/i;

// It is written into pages and redirects as it is.
const PREFIX = /^(?:\/[\w.~%-]+)+$/;

const first = ({ headers }: IncomingMessage, name: string): string =>
  String(headers[name] ?? '')
    .split(',')[0]
    ?.trim() ?? '';

/** The path under which a proxy serves us, as in `/perf`, or the empty string. */
export function prefixOf(request: IncomingMessage): string {
  const prefix = first(request, 'x-forwarded-prefix').replace(/\/$/, '');
  return PREFIX.test(prefix) ? prefix : '';
}

export function originOf(request: IncomingMessage): string {
  const { localAddress = '', localPort = 0 } = request.socket;
  const address = localAddress.includes(':') ? `[${localAddress}]` : localAddress;
  const host = [first(request, 'x-forwarded-host'), first(request, 'host')].find((each) => HOST.test(each));
  const scheme = first(request, 'x-forwarded-proto').toLowerCase() === 'https' ? 'https' : 'http';
  return `${scheme}://${host ?? `${address}:${localPort}`}${prefixOf(request)}`;
}

/** Some proxies take the prefix off. nginx cannot without decoding the names in the path, so it is left to us. */
export const withoutPrefix = (path: string, prefix: string): string =>
  path.startsWith(`${prefix}/`) ? path.slice(prefix.length) : path;

/** The relative address of the root, which holds under a prefix that the proxy has not named. */
export const wayUpFrom = (path: string): string =>
  '../'.repeat(Math.max(path.split('/').length - 2, 0)).slice(0, -1) || '.';
