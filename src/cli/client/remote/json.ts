import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { isJsonObject } from '../../../formats/syntax/json/read.js';
import { nameOf, proxyFor } from './proxy.js';
import { type Call, roundTrip, type Reply } from './round-trip.js';
import { withRetries } from './retry.js';
import { notLntq, refusal, ServerError, unreachable } from './server-error.js';
import type { Server } from './options.js';

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 307, 308];

type Answer = Record<string, unknown>;

/** `path` is what follows `/api/v5`, with any query. */
export function getJson(server: Server, path: string): Promise<Answer> {
  return withRetries(server.retries, () => attempt(server, path, { method: 'GET' }));
}

/** Every attempt has the same idempotency key, so one whose answer was lost is not stored twice. */
export function postJson(server: Server, path: string, document: unknown): Promise<Answer> {
  const call = {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'content-encoding': 'gzip',
      'idempotency-key': randomUUID(),
    },
    body: gzipSync(JSON.stringify(document)),
  };
  return withRetries(server.retries, () => attempt(server, path, call));
}

async function attempt(server: Server, path: string, call: Call): Promise<Answer> {
  const headers = { ...call.headers, ...(server.token && { authorization: `Bearer ${server.token}` }) };
  let url = new URL(`${server.root}/api/v5${path}`);
  const proxy = proxyFor(url);
  // An answer that is not the API's may be the proxy's own.
  const route = proxy ? `${server.root} through ${nameOf(proxy)}` : server.root;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const reply = await roundTrip(url, { ...call, headers }, proxy).catch((error: unknown) => {
      throw error instanceof ServerError ? error : unreachable(route, error);
    });
    const { location } = reply.headers;
    if (location === undefined || !REDIRECTS.includes(reply.status)) return readAnswer(server, route, reply);
    url = redirected(server, url, location);
  }
  throw notLntq(server.root, 'too many redirects');
}

function redirected({ root }: Server, from: URL, location: string): URL {
  if (!URL.canParse(location, from.href)) throw notLntq(root, 'a redirect to no address');
  const to = new URL(location, from);
  if (to.origin === from.origin) return to;
  throw new ServerError(
    `${root} redirects to ${to.origin}${to.pathname.replace(/\/api\/v5\/.*/, '')}, and nothing is sent on ` +
      'to another origin; if that is your server, give its address',
  );
}

function readAnswer({ root, token }: Server, route: string, reply: Reply): Answer {
  const body = parseOrNothing(reply.text);
  if (reply.status === 401 && token === undefined) {
    throw new ServerError(`${root} needs a token; set LNTQ_TOKEN or give --token`, { status: 401 });
  }
  if (reply.status >= 300) throw refusal(route, reply, body);
  if (!isJsonObject(body)) throw notLntq(route, 'no JSON object');
  return body;
}

function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
