import { isJsonObject } from '../../../formats/syntax/json/read.js';
import { CommandError } from '../../terminal/errors.js';
import { nameOf, type Proxy } from './proxy.js';
import type { Reply } from './round-trip.js';

const LONGEST_MESSAGE = 2000;
const LASTING_NETWORK_FAULT = /CERT|SSL|TLS|UNABLE_TO_VERIFY|EPROTO|HPE_/;

interface Details {
  status?: number;
  mayPass?: boolean;
  retryAfter?: string;
}

export class ServerError extends CommandError {
  /** Set only when the API itself refused the request. */
  readonly status: number | undefined;
  readonly mayPass: boolean;
  readonly retryAfter: string | undefined;

  constructor(message: string, { status, mayPass = false, retryAfter }: Details = {}) {
    super(message);
    this.status = status;
    this.mayPass = mayPass;
    this.retryAfter = retryAfter;
  }
}

const isPassing = (status: number): boolean => status === 408 || status === 429 || status >= 500;

export function unreachable(root: string, error: unknown): ServerError {
  // A host with several addresses gives an error without a message.
  const { code = '', message } = error as NodeJS.ErrnoException;
  const reason = /wrong version number|packet length too long/.test(message)
    ? 'it does not speak TLS; try http://'
    : message.trim() || code;
  return new ServerError(`No answer from ${root}: ${reason}`, {
    mayPass: !LASTING_NETWORK_FAULT.test(`${code} ${message}`),
  });
}

export function notLntq(root: string, found: string): ServerError {
  return new ServerError(`${root} does not answer as an lntq server does (${found}); check the address`);
}

export function proxyRefusal(proxy: Proxy, { host }: URL, status: number): ServerError {
  const advice = status === 407 ? `; check the user name and password in ${proxy.variable}` : '';
  return new ServerError(`No way to ${host}: ${nameOf(proxy)} answered ${status}${advice}`, {
    mayPass: isPassing(status),
  });
}

export function refusal(root: string, { status, headers }: Reply, body: unknown): ServerError {
  const retry = {
    mayPass: isPassing(status),
    retryAfter: headers['retry-after'],
  };
  const message = isJsonObject(body) && isJsonObject(body.error) ? body.error.message : undefined;
  if (typeof message === 'string') {
    const shown = message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE)}…` : message;
    return new ServerError(`The server answered ${status}: ${shown}`, { status, ...retry });
  }
  // These come from proxies in front of a real server too.
  if (retry.mayPass) return new ServerError(`${root} answered ${status}`, retry);
  if (status === 413) return new ServerError(`${root} answered 413: the request is too large for it`);
  return notLntq(root, `status ${status}`);
}
