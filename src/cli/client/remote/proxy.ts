import type { Agent } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { unescape } from 'node:querystring';
import { UsageError } from '../../terminal/errors.js';

export interface Proxy {
  /** Has no user name or password, so it can be shown. */
  origin: string;
  /** The environment variable that names it. */
  variable: string;
  headers: Record<string, string>;
}

/** Through a proxy, these would lead to the proxy's own machine. */
const THIS_MACHINE = ['localhost', '127.0.0.0/8', '::1', '0.0.0.0', '::'];

export const nameOf = ({ origin, variable }: Proxy): string => `the proxy ${origin} (${variable})`;

export const hostOf = (url: URL): string => url.hostname.replace(/^\[|[\].]$/g, '');

/** The proxy that the environment names for this address, if any. */
export function proxyFor(url: URL, env = process.env): Proxy | undefined {
  const spellingOf = (name: string): string | undefined =>
    [name, name.toUpperCase()].find((each) => env[each]?.trim());
  const variable = spellingOf(url.protocol.replace(':', '_proxy'));
  if (!variable) return undefined;
  const exempt = env[spellingOf('no_proxy') ?? '']?.toLowerCase().match(/[^\s,]+/g) ?? [];
  if ([...THIS_MACHINE, ...exempt].some((entry) => covers(entry, url))) return undefined;
  return readProxy(variable, env[variable]?.trim() ?? '');
}

function covers(entry: string, url: URL): boolean {
  const [, name = entry, port] = /^\[(.+)\](?::(\d+))?$/.exec(entry) ?? /^([^:]+):(\d+)$/.exec(entry) ?? [];
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  if (name === '*') return true;
  const host = hostOf(url);
  return isIP(host) ? isInRange(host, name) : `.${host}`.endsWith(`.${name.replace(/^\*?\.|\.$/g, '')}`);
}

function isInRange(address: string, range: string): boolean {
  const familyOf = (each: string): 'ipv4' | 'ipv6' => (isIP(each) === 4 ? 'ipv4' : 'ipv6');
  const [, start = '', bits] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
  const allBits = isIP(start) === 4 ? 32 : 128;
  if (!isIP(start) || Number(bits) > allBits) return false;
  const list = new BlockList();
  list.addSubnet(start, Number(bits ?? allBits), familyOf(start));
  return list.check(address, familyOf(address));
}

function readProxy(variable: string, value: string): Proxy {
  const text = value.includes('://') ? value : `http://${value}`;
  // An unencoded "/" ends the host early, and the start of the password would be shown as its port.
  if (!/^https?:\/\/[^/\\?#]+\/?$/i.test(text) || !URL.canParse(text)) {
    throw new UsageError(
      `${variable} is not the address of an HTTP proxy, such as http://USER:PASSWORD@HOST:3128. ` +
        'Percent-encode any punctuation in the password, or list the server in NO_PROXY',
    );
  }
  const { origin, username, password } = new URL(text);
  const login = Buffer.from(unescape(`${username}:${password}`)).toString('base64');
  return {
    origin,
    variable,
    headers: username || password ? { 'Proxy-Authorization': `Basic ${login}` } : {},
  };
}

/** `signal` closes its connection to the proxy. */
export async function agentFor(url: URL, { origin, headers }: Proxy, signal: AbortSignal): Promise<Agent> {
  const options = { headers, signal };
  return url.protocol === 'https:'
    ? new (await import('https-proxy-agent')).HttpsProxyAgent(origin, options)
    : new (await import('http-proxy-agent')).HttpProxyAgent(origin, options);
}
