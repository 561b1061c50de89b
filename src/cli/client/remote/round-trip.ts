import type { ClientRequest, IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { RequestOptions } from 'node:https';
import { text } from 'node:stream/consumers';
import { agentFor, hostOf, nameOf, type Proxy } from './proxy.js';
import { proxyRefusal, unreachable } from './server-error.js';

const SILENCE_SECONDS = 300;
const SILENCE = `nothing came for ${SILENCE_SECONDS} s`;

export interface Call {
  method: string;
  headers?: Record<string, string>;
  body?: Uint8Array;
  /** Ends the call early, however far it has come. */
  signal?: AbortSignal;
}

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
}

/** One request and its reply. It avoids fetch, which is slow to load and refuses some ports. */
export async function roundTrip(url: URL, { body, ...call }: Call, proxy?: Proxy): Promise<Reply> {
  const options = { ...call, timeout: SILENCE_SECONDS * 1000 };
  const pending = await (proxy ? openThrough(proxy, url, options) : open(url, options));
  pending.on('timeout', () => pending.destroy(new Error(SILENCE)));
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      pending.on('response', resolve).on('error', reject).end(body);
    });
    if (proxy && response.statusCode === 407) throw proxyRefusal(proxy, url, 407);
    return { status: response.statusCode ?? 0, headers: response.headers, text: await text(response) };
  } finally {
    // A refusal can come before the whole body has gone.
    pending.destroy();
  }
}

async function open(url: URL, options: RequestOptions): Promise<ClientRequest> {
  const { request } = url.protocol === 'https:' ? await import('node:https') : await import('node:http');
  return request(url, options);
}

/** Gives the request once the proxy is ready to carry it, so that a failure before then is known to be the proxy's. */
async function openThrough(proxy: Proxy, url: URL, options: RequestOptions): Promise<ClientRequest> {
  const { checkServerIdentity } = await import('node:tls');
  // A request's own timeout starts only when it has a connection.
  const patience = new AbortController();
  const signal = AbortSignal.any([patience.signal, ...(options.signal ? [options.signal] : [])]);
  const pending = await open(url, {
    ...options,
    agent: await agentFor(url, proxy, signal),
    // For an IP address, the agent would check the certificate against the proxy's name.
    checkServerIdentity: (_name, certificate) => checkServerIdentity(hostOf(url), certificate),
  });
  const timer = setTimeout(() => {
    patience.abort();
  }, SILENCE_SECONDS * 1000);
  return new Promise<ClientRequest>((resolve, reject) => {
    pending
      .on('proxyConnect', ({ statusCode }: { statusCode: number }) => {
        if (statusCode !== 200) reject(proxyRefusal(proxy, url, statusCode));
      })
      .on('error', (error) => {
        reject(unreachable(nameOf(proxy), patience.signal.aborted ? new Error(SILENCE) : error));
      })
      .on('socket', () => {
        resolve(pending);
      });
  }).finally(() => {
    clearTimeout(timer);
  });
}
